//! The roots in frames, and the watermark that keeps deep recursion linear.
//!
//! After two collections a frame holds only old values until it runs again. To learn when that is, the collector puts
//! a [`Mark`] on every so many frames: it replaces the address by which the callee returns there with that of
//! [`processor::pass_mark`]. A minor collection stops at the first mark that has only old values beyond it.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;
use core::ptr;

use super::super::context::CONTEXT;
use super::super::platform::memory::{self, HUGE_PAGE};
use super::super::platform::processor;
use super::super::tables;

/// The frames between marks. Passing a mark costs a mispredicted return.
const MARK_SPACING: usize = 64;

/// More stack than a collection takes.
const COLLECTOR_STACK: usize = 32 << 10;

/// What the entry points and the collector both know of the stack.
pub struct Frames {
    /// The frame of the entry point through which compiled code called the runtime.
    pub innermost: Cell<*mut Frame>,
    /// The innermost mark, among [`Stack::marks`].
    pub mark: Cell<*const Mark>,
    /// The lowest frame from which a collection is sure not to overflow halfway.
    lowest: Cell<usize>,
}

impl Frames {
    pub const fn new() -> Frames {
        Frames { innermost: Cell::new(ptr::null_mut()), mark: Cell::new(ptr::null()), lowest: Cell::new(0) }
    }
}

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
    /// The outermost first, after one that nothing passes. Those beyond [`Frames::mark`] have been passed.
    marks: Vec<Mark>,
    /// How many of the marks had only old values beyond them after the last minor collection.
    settled: usize,
}

/// Whether the stack has room for a collection.
pub fn has_room() -> bool {
    CONTEXT.heap.frames.innermost.get().addr() >= CONTEXT.heap.frames.lowest.get()
}

impl Stack {
    pub fn new(range: Range<usize>) -> Stack {
        CONTEXT.heap.frames.lowest.set(range.start + COLLECTOR_STACK);
        let marks = vec![Mark { return_address: 0, frame: usize::MAX }];
        CONTEXT.heap.frames.mark.set(marks.as_ptr());
        Stack { range, calls: Calls::default(), marks, settled: 1 }
    }

    pub fn remove_marks(&self) {
        CONTEXT.heap.frames.mark.set(self.marks.as_ptr());
    }

    /// The bytes in use.
    pub fn depth(&self) -> usize {
        self.range.end - CONTEXT.heap.frames.innermost.get() as usize
    }

    /// The room that the caller of [`modc_abi::layout::Routine::Collect`] asks for.
    pub fn bytes_wanted(&mut self) -> usize {
        self.calls.prepare();
        // SAFETY: the entry point has set the frame.
        self.calls.find(unsafe { (*CONTEXT.heap.frames.innermost.get()).return_address }).0
    }

    /// Visits the roots of all frames, or only of those that may hold young values. In that case `visit` tells whether
    /// a root is still young.
    ///
    /// # Safety
    /// Compiled code has called the runtime through an entry point that sets [`Frames::innermost`].
    #[inline(always)]
    pub unsafe fn visit(&mut self, all: bool, mut visit: impl FnMut(*mut u64) -> bool) {
        self.calls.prepare();
        let pass_mark = processor::pass_mark as *const () as usize;
        // SAFETY: the chain of frames ends at a null one, the table gives each frame's roots, and the marks beyond
        // the innermost were removed as their frames returned or raised.
        unsafe {
            let kept = CONTEXT.heap.frames.mark.get().offset_from_unsigned(self.marks.as_ptr()) + 1;
            self.marks.truncate(kept);
            let (mut callee, mut unmet, mut unmarked) = (CONTEXT.heap.frames.innermost.get(), kept, 0);
            let (mut call, mut outermost_young) = ((0, &[][..]), 0);
            while let Frame { caller, mut return_address } = callee.read()
                && !caller.is_null()
            {
                unmarked += 1;
                if return_address == pass_mark {
                    if !all && unmet <= self.settled {
                        break;
                    }
                    unmet -= 1;
                    return_address = self.marks[unmet].return_address;
                } else if !all && unmarked > MARK_SPACING && unmet == kept {
                    unmarked = 0;
                    self.marks.push(Mark { return_address, frame: caller as usize });
                    (*callee).return_address = pass_mark;
                }
                // A deep recursion has many frames of one call in a row.
                if call.0 != return_address {
                    call = (return_address, self.calls.find(return_address).1);
                }
                for &[offset, length] in call.1 {
                    let first = caller.byte_offset(offset as i32 as isize).cast::<u64>();
                    for index in 0..length as usize {
                        if visit(first.add(index)) {
                            outermost_young = caller as usize;
                        }
                    }
                }
                callee = caller;
            }
            self.marks[kept..].reverse();
            if !all {
                self.settled = self.marks.partition_point(|mark| mark.frame > outermost_young);
            }
            CONTEXT.heap.frames.mark.set(self.marks.as_ptr().add(self.marks.len() - 1));
        }
    }

    /// Returns to the system what an earlier, deeper recursion touched.
    pub fn release_unused(&self) {
        let end = (CONTEXT.heap.frames.innermost.get() as usize).saturating_sub(HUGE_PAGE) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range is far below the collector's own frames.
        unsafe { memory::release(self.range.start..end) };
    }
}

/// A hash table over [`modc_abi::layout::FRAMES_SECTION`], built at the first collection.
#[derive(Default)]
struct Calls {
    section: &'static [u32],
    /// The low half of a return address, which is enough as all code lies within 2 GB, and the index of its
    /// description. That is zero in an empty bucket.
    buckets: Vec<(u32, u32)>,
}

/// Visits each call's return address and the index of its description.
fn each_call(section: &[u32], mut visit: impl FnMut(usize, usize)) {
    let mut at = 0;
    while let [distance, calls, ..] = section[at..] {
        let function = (&raw const section[at]).addr().wrapping_add_signed(distance as i32 as isize);
        at += 2;
        for _ in 0..calls {
            visit(function + section[at] as usize, at);
            at += 3 + 2 * section[at + 2] as usize;
        }
    }
}

impl Calls {
    fn prepare(&mut self) {
        if self.buckets.is_empty() {
            self.build();
        }
    }

    #[cold]
    fn build(&mut self) {
        let (section, mut count) = (tables::frames(), 0_usize);
        each_call(section, |_, _| count += 1);
        *self = Calls { section, buckets: vec![(0, 0); (count + count / 2 + 1).next_power_of_two()] };
        each_call(section, |return_address, at| {
            let bucket = self.bucket(return_address);
            self.buckets[bucket] = (return_address as u32, at as u32);
        });
    }

    /// The bucket that holds an address, or else the empty one where it would go.
    #[inline(always)]
    fn bucket(&self, address: usize) -> usize {
        let mask = self.buckets.len() - 1;
        let mut index = ((address as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while self.buckets[index].0 != address as u32 && self.buckets[index].1 != 0 {
            index = (index + 1) & mask;
        }
        index
    }

    /// The bytes that a call asks for, and its runs of roots.
    #[inline(always)]
    fn find(&self, return_address: usize) -> (usize, &'static [[u32; 2]]) {
        match self.buckets[self.bucket(return_address)] {
            (_, 0) => (0, &[]),
            (_, at) => {
                let call = &self.section[at as usize..];
                (call[1] as usize, &call[3..].as_chunks().0[..call[2] as usize])
            }
        }
    }
}
