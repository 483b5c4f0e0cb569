//! The roots in frames, and the watermark that keeps deep recursion linear.
//!
//! After a collection a frame holds only old values until it runs again. To learn when that is, the collector puts
//! a [`Mark`] on every so many frames: it replaces the address by which the callee returns there with that of
//! [`x64::pass_mark`]. A minor collection stops at the first mark that it meets.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;
use core::ptr;

use super::super::{Global, sys, tables, x64};

/// The frames between marks. Passing a mark costs a mispredicted return.
const MARK_SPACING: usize = 64;

/// More stack than a collection takes.
const COLLECTOR_STACK: usize = 32 << 10;

/// The lowest frame from which a collection is sure not to overflow halfway.
static LOWEST: Global<Cell<usize>> = Global(Cell::new(0));
/// The frame of the entry point through which compiled code called the runtime.
pub static FRAME: Global<Cell<*mut Frame>> = Global(Cell::new(ptr::null_mut()));
/// The innermost mark, among [`Stack::marks`].
pub static MARK: Global<Cell<*const Mark>> = Global(Cell::new(ptr::null()));

/// What a frame pointer leads to.
#[repr(C)]
pub struct Frame {
    caller: *mut Frame,
    return_address: usize,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Mark {
    pub return_address: usize,
    /// The frame that is returned to.
    pub frame: usize,
}

pub struct Stack {
    range: Range<usize>,
    calls: Calls,
    /// The outermost first, after one that nothing passes. Those beyond [`MARK`] have been passed.
    marks: Vec<Mark>,
}

/// Whether the stack has room for a collection.
pub fn has_room() -> bool {
    FRAME.get().addr() >= LOWEST.get()
}

impl Stack {
    pub fn new(range: Range<usize>) -> Stack {
        LOWEST.set(range.start + COLLECTOR_STACK);
        let marks = vec![Mark { return_address: 0, frame: usize::MAX }];
        MARK.set(marks.as_ptr());
        Stack { range, calls: Calls::default(), marks }
    }

    pub fn remove_marks(&self) {
        MARK.set(self.marks.as_ptr());
    }

    /// The bytes in use.
    pub fn depth(&self) -> usize {
        self.range.end - FRAME.get() as usize
    }

    /// The room that the caller of [`modc_abi::layout::Routine::Collect`] asks for.
    pub fn bytes_wanted(&mut self) -> usize {
        self.calls.prepare();
        // SAFETY: the entry point has set the frame.
        self.calls.find(unsafe { (*FRAME.get()).return_address }).0
    }

    /// Visits the roots of all frames, or only of those that have run since the last collection.
    ///
    /// # Safety
    /// Compiled code has called the runtime through an entry point that sets [`FRAME`].
    #[inline(always)]
    pub unsafe fn visit(&mut self, all: bool, mut visit: impl FnMut(*mut u64)) {
        self.calls.prepare();
        let pass_mark = x64::pass_mark as *const () as usize;
        // SAFETY: the chain of frames ends at a null one, the table gives each frame's roots, and the marks beyond
        // the innermost were removed as their frames returned or raised.
        unsafe {
            let kept = MARK.get().offset_from_unsigned(self.marks.as_ptr()) + 1;
            self.marks.truncate(kept);
            let (mut callee, mut unmet, mut unmarked) = (FRAME.get(), kept, 0);
            while let Frame { caller, mut return_address } = callee.read()
                && !caller.is_null()
            {
                unmarked += 1;
                if return_address == pass_mark {
                    if !all {
                        break;
                    }
                    unmet -= 1;
                    return_address = self.marks[unmet].return_address;
                } else if !all && unmarked > MARK_SPACING {
                    unmarked = 0;
                    self.marks.push(Mark { return_address, frame: caller as usize });
                    (*callee).return_address = pass_mark;
                }
                for &[offset, length] in self.calls.find(return_address).1 {
                    let first = caller.byte_offset(offset as i32 as isize).cast::<u64>();
                    (0..length as usize).for_each(|index| visit(first.add(index)));
                }
                callee = caller;
            }
            self.marks[kept..].reverse();
            MARK.set(self.marks.as_ptr().add(self.marks.len() - 1));
        }
    }

    /// Returns to the system what an earlier, deeper recursion touched.
    pub fn release_unused(&self) {
        let end = (FRAME.get() as usize).saturating_sub(sys::HUGE_PAGE) / sys::HUGE_PAGE * sys::HUGE_PAGE;
        if end > self.range.start {
            // SAFETY: the range is far below the collector's own frames.
            unsafe { sys::madvise(self.range.start, end - self.range.start, sys::MADV_DONTNEED) };
        }
    }
}

/// A hash table over [`modc_abi::layout::FRAMES_SECTION`], built at the first collection.
#[derive(Default)]
struct Calls {
    section: &'static [u32],
    /// A return address, or zero, and the index of its description.
    buckets: Vec<(u32, u32)>,
}

impl Calls {
    fn prepare(&mut self) {
        if self.buckets.is_empty() {
            self.build();
        }
    }

    #[cold]
    fn build(&mut self) {
        let section = tables::frames();
        // A call takes at least three words, so at most half of the buckets fill.
        *self = Calls { section, buckets: vec![(0, 0); (2 * section.len() / 3 + 2).next_power_of_two()] };
        let mut at = 0;
        while let [function, calls, ..] = section[at..] {
            at += 2;
            for _ in 0..calls {
                let return_address = function + section[at];
                let bucket = self.bucket(return_address);
                self.buckets[bucket] = (return_address, at as u32);
                at += 3 + 2 * section[at + 2] as usize;
            }
        }
    }

    /// The bucket that holds an address, or else the empty one where it would go.
    #[inline(always)]
    fn bucket(&self, address: u32) -> usize {
        let mask = self.buckets.len() - 1;
        let mut index = (u64::from(address).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while self.buckets[index].0 != address && self.buckets[index].0 != 0 {
            index = (index + 1) & mask;
        }
        index
    }

    /// The bytes that a call asks for, and its runs of roots.
    #[inline(always)]
    fn find(&self, return_address: usize) -> (usize, &'static [[u32; 2]]) {
        match self.buckets[self.bucket(return_address as u32)] {
            (0, _) => (0, &[]),
            (_, at) => {
                let call = &self.section[at as usize..];
                (call[1] as usize, &call[3..].as_chunks().0[..call[2] as usize])
            }
        }
    }
}
