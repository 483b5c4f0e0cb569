//! The roots in frames, and the watermark that keeps deep recursion linear.
//!
//! After two collections a frame holds only old values until it runs again. To learn when that is, the collector puts
//! a [`StackMark`] on every so many frames: it replaces the address by which the callee returns there with that of
//! [`processor::pass_mark`]. A minor collection stops at the first mark that has only old values beyond it.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::super::context::{CONTEXT, Frame, StackMark, remove_marks};
use super::super::platform::memory::{self, HUGE_PAGE};
use super::super::platform::processor;
use super::calls::CallTable;

/// The frames between marks. Passing a mark costs a mispredicted return.
const MARK_SPACING: usize = 64;

/// More stack than a collection takes.
const COLLECTOR_STACK: usize = 32 << 10;

pub struct Stack {
    range: Range<usize>,
    /// The outermost first, after one that nothing passes. Those beyond [`Frames::mark`] have been passed.
    marks: Vec<StackMark>,
    /// How many of the marks had only old values beyond them after the last minor collection.
    settled: usize,
}

/// Whether the stack has room for a collection.
pub fn has_room() -> bool {
    CONTEXT.frames.innermost.get().addr() >= CONTEXT.frames.lowest.get()
}

/// Lets compiled code start again on an empty stack.
pub fn forget_frames() {
    remove_marks();
    CONTEXT.frames.rest.clear();
}

impl Stack {
    pub fn new(range: Range<usize>) -> Stack {
        CONTEXT.frames.lowest.set(range.start + COLLECTOR_STACK);
        let marks = vec![StackMark { return_address: 0, frame: usize::MAX }];
        CONTEXT.frames.no_mark.set(marks.as_ptr());
        remove_marks();
        Stack { range, marks, settled: 1 }
    }

    /// Where a frame on the stack returns to, whether or not it is marked.
    pub fn return_address(&self, Frame { caller, return_address }: Frame) -> usize {
        if return_address != processor::pass_mark as *const () as usize {
            return return_address;
        }
        self.marks[self.marks.partition_point(|mark| mark.frame > caller.addr())].return_address
    }

    /// The bytes in use.
    pub fn depth(&self) -> usize {
        self.range.end - CONTEXT.frames.innermost.get() as usize
    }

    /// The room that the caller of [`modc_abi::layout::Routine::Collect`] asks for.
    pub fn bytes_wanted(&self) -> usize {
        // SAFETY: the entry point has set the frame.
        CallTable::get().find(unsafe { (*CONTEXT.frames.innermost.get()).return_address }).0
    }

    /// Visits the roots of all frames, or only of those that may hold young values. In that case `visit` tells whether
    /// a root is still young.
    ///
    /// # Safety
    /// Compiled code has called the runtime through an entry point that sets [`Frames::innermost`].
    #[inline(always)]
    pub unsafe fn visit(&mut self, all: bool, mut visit: impl FnMut(*mut u64) -> bool) {
        let (calls, pass_mark) = (CallTable::get(), processor::pass_mark as *const () as usize);
        visit(CONTEXT.frames.rest.segments.as_ptr().cast());
        // SAFETY: the chain of frames ends at a null one, the table gives each frame's roots, and the marks beyond
        // the innermost were removed as their frames returned or raised.
        unsafe {
            let kept = CONTEXT.frames.mark.get().offset_from_unsigned(self.marks.as_ptr()) + 1;
            self.marks.truncate(kept);
            let (mut callee, mut unmet, mut unmarked) = (CONTEXT.frames.innermost.get(), kept, 0);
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
                    self.marks.push(StackMark { return_address, frame: caller as usize });
                    (*callee).return_address = pass_mark;
                }
                // A deep recursion has many frames of one call in a row.
                if call.0 != return_address {
                    call = (return_address, calls.find(return_address).1);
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
            CONTEXT.frames.no_mark.set(self.marks.as_ptr());
            CONTEXT.frames.mark.set(self.marks.as_ptr().add(self.marks.len() - 1));
        }
    }

    /// Returns to the system what an earlier, deeper recursion touched.
    pub fn release_unused(&self) {
        let end = (CONTEXT.frames.innermost.get() as usize).saturating_sub(HUGE_PAGE) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range is far below the collector's own frames.
        unsafe { memory::release(self.range.start..end) };
    }
}
