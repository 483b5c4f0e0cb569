//! The calls that are under way, for backtraces and profiles.
//!
//! They are found through the collector's marks, and in the frames that a continuation has moved to the heap. A signal
//! may come while frames are being copied, so every step is checked, and a wrong one only ends the walk.

use core::ops::Range;

use modc_abi::layout::Handler;

use super::super::context::{CONTEXT, Frame, StackMark};
use super::super::platform::image;
use super::super::platform::processor::{self, Registers};
use super::super::stack_space;
use super::super::value::Value;
use super::segment::{self, Saved};

/// How far above the stack pointer a frame is looked for, when C has used the frame pointer for something else.
const SEARCHED_BYTES: usize = 64 << 10;

pub struct Caller {
    /// An address within its call instruction.
    pub call: usize,
    /// Where its frame is, or was before a continuation took it.
    pub frame: usize,
}

/// It must not be used during a collection, which moves marks and segments.
pub struct Callers {
    frame: usize,
    /// The frames that are being walked.
    part: Saved,
    mark: *const StackMark,
}

impl Callers {
    /// Those of the function that has this frame.
    pub fn new(frame: *const Frame) -> Callers {
        let frames = &CONTEXT.frames;
        let part = Saved { addresses: stack_space::range(), shift: 0, outer: frames.rest.segments.get() };
        Callers { frame: frame.addr(), part, mark: frames.mark.get() }
    }

    /// Those of the entry point through which the runtime was last called.
    pub fn of_runtime() -> Callers {
        Callers::new(CONTEXT.frames.innermost.get())
    }

    /// For a signal's handler: whether compiled code was running, and the address of its instruction and of each call.
    pub fn interrupted(registers: &Registers) -> (bool, impl Iterator<Item = usize>) {
        let is_compiled = image::code().contains(&registers.instruction);
        let stack = stack_space::range();
        // An overflow leaves the stack pointer in the guard.
        let is_ours = (stack.start - stack_space::GUARD..stack.end).contains(&registers.stack);
        let (unlinked, callers) = match (is_compiled, is_ours) {
            // SAFETY: the instruction is compiled code's.
            (true, _) => (unsafe { processor::unlinked_return(registers) }, Callers::new(registers.frame as _)),
            (false, true) => Callers::outside(registers, registers.stack.max(stack.start)..stack.end),
            (false, false) => (None, Callers::of_runtime()),
        };
        let unlinked = unlinked.map(|address| callers.unmarked(address, callers.frame).0.wrapping_sub(1));
        let first = is_compiled.then_some(registers.instruction).into_iter().chain(unlinked);
        (is_compiled, first.chain(callers.map(|it| it.call)))
    }

    /// Finds the way back from C or the runtime. A function there need not have a frame, and then the return address
    /// that leads to compiled code is somewhere below the frame of that.
    fn outside(registers: &Registers, used: Range<usize>) -> (Option<usize>, Callers) {
        // SAFETY: it is only given aligned addresses in the part of the stack that is in use.
        let word = |address: usize| unsafe { (address as *const usize).read() };
        let words = |range: Range<usize>| (range.start.next_multiple_of(8)..range.end).step_by(8);
        let is_frame = |at: usize| at.is_multiple_of(16) && at >= used.start && at <= used.end - size_of::<Frame>();
        let leads_back = |at: usize| {
            let stand_ins = [processor::pass_mark as *const () as usize, processor::underflow as *const () as usize];
            image::code().contains(&word(at + 8)) || stand_ins.contains(&word(at + 8))
        };
        let (mut below, mut frame) = (used.start, registers.frame);
        while is_frame(frame) && frame >= below && !leads_back(frame) {
            (below, frame) = (frame + size_of::<Frame>(), word(frame));
        }
        if !is_frame(frame) || frame < below {
            let near = words(used.start..used.end.min(used.start + SEARCHED_BYTES));
            let mut saved = near.filter(|&at| word(at) > at).map(word);
            (below, frame) = (used.start, saved.find(|&it| is_frame(it) && leads_back(it)).unwrap_or(0));
        }
        let is_linked = frame == 0 || processor::has_left_code(word(frame + 8));
        let mut candidates =
            registers.link.into_iter().chain(words(below..frame.min(below + SEARCHED_BYTES)).map(word));
        (candidates.find(|&it| !is_linked && processor::has_left_code(it)), Callers::new(frame as _))
    }

    /// What an address that returns to `frame` stands for, and the mark to go on from.
    fn unmarked(&self, address: usize, frame: usize) -> (usize, *const StackMark) {
        let mut mark = self.mark;
        if address != processor::pass_mark as *const () as usize {
            return (address, mark);
        }
        // SAFETY: the outermost mark is beyond every frame.
        unsafe {
            while (*mark).frame < frame {
                mark = mark.sub(1);
            }
            ((*mark).return_address, mark)
        }
    }
}

impl Iterator for Callers {
    type Item = Caller;

    fn next(&mut self) -> Option<Caller> {
        loop {
            let Range { start, end } = self.part.addresses;
            if !self.frame.is_multiple_of(8)
                || self.frame < start
                || self.frame > end.saturating_sub(size_of::<Frame>())
            {
                return None;
            }
            // SAFETY: it lies in the stack, or in a segment's copy of that.
            let frame = unsafe { (self.frame.wrapping_add(self.part.shift) as *const Frame).read() };
            if frame.caller.addr() > self.frame {
                let address;
                (address, self.mark) = self.unmarked(frame.return_address, frame.caller.addr());
                self.frame = frame.caller.addr();
                return Some(Caller { call: address.wrapping_sub(1), frame: self.frame });
            }
            if frame.return_address != processor::underflow as *const () as usize || self.part.outer == Value::FALSE {
                return None;
            }
            // SAFETY: the list consists of segments, which only a collection moves.
            self.part = unsafe { segment::saved(self.part.outer) };
            self.frame = self.part.addresses.start;
        }
    }
}

/// The frame that the innermost handler belongs to. Its record may be in a segment.
///
/// # Safety
/// It is the innermost, and no collection is under way.
pub unsafe fn read_handler(handler: *const Handler) -> usize {
    let rest = &CONTEXT.frames.rest;
    // SAFETY: the caller's promise, and the list consists of segments.
    unsafe {
        let saved = |segment: Value| (segment != Value::FALSE).then(|| segment::saved(segment));
        let first = if handler == rest.handler.get() { saved(rest.segments.get()) } else { None };
        let mut parts = core::iter::successors(first, |part| saved(part.outer));
        let shift = parts.find(|part| part.addresses.contains(&handler.addr())).map_or(0, |part| part.shift);
        (*(handler.addr().wrapping_add(shift) as *const Handler)).frame_pointer as usize
    }
}
