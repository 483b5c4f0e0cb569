//! Continuations, as copies of the stack.
//!
//! Capturing copies the frames to a list of small [`Segment`]s in the heap, and leaves only the innermost on the stack.
//! That one returns to [`processor::underflow`], which copies the next back. So a capture costs only the frames that have
//! run since the last, and resuming takes constant time. Segments never change, and continuations share them.
//!
//! A frame always goes back to the address that it came from, so frame pointers and handlers need no adjusting.

use alloc::vec::Vec;
use core::ptr;

use modc_abi::layout::Handler;
use modc_abi::value::Header;

use super::super::context::{self, CONTEXT, Frame};
use super::super::platform::processor;
use super::super::value::Value;
use super::nursery;
use super::segment::{PREFIX_WORDS, Segment, copy, innermost_handler, restore};

/// A segment ends with the first frame that reaches so many bytes.
const SEGMENT_BYTES: usize = 192;
/// The same for the innermost. Many threads never return from that one, and then copy only it at each switch.
const INNERMOST_BYTES: usize = 48;
/// A stack that is less deep is not cut. That leaves room for a thread that does return into a second segment.
const UNCUT_BYTES: usize = 2 * SEGMENT_BYTES;

/// The first frame that is so many bytes beyond another, or else the last.
///
/// # Safety
/// It is on the chain of frames.
#[inline(always)]
unsafe fn frame_beyond(start: *mut Frame, bytes: usize) -> *mut Frame {
    let mut end = start;
    // SAFETY: the chain ends at a frame without a caller.
    unsafe {
        while end.addr() - start.addr() < bytes && !(*end).caller.is_null() {
            end = (*end).caller;
        }
    }
    end
}

/// Copies part of the stack to a new segment, which leads on to `outer`.
///
/// # Safety
/// Both are on the chain of frames.
#[inline(always)]
unsafe fn save(start: *mut Frame, end: *mut Frame, handler: *const Handler, outer: Value) -> Value {
    let (bytes, mut roots) = (end.addr() - start.addr() + size_of::<Frame>(), [outer]);
    let header = Header::frames(PREFIX_WORDS - 1 + bytes / 8);
    let segment = nursery::take(8 * PREFIX_WORDS + bytes).unwrap_or_else(|| allocate(header, &mut roots));
    let segment = segment.cast::<Segment>();
    // SAFETY: the segment has room for the frames.
    unsafe {
        let first = &raw mut (*segment).first;
        // A wider load would stall on the words that were just stored.
        copy::<u64>(start.cast(), first.cast(), bytes);
        ((*segment).header, (*segment).outer, (*segment).start) = (header, roots[0], start.addr());
        (*segment).handler = handler;
        if !(*end).caller.is_null() {
            let return_address = processor::underflow as *const () as usize;
            first.byte_add(end.addr() - start.addr()).write(Frame { caller: ptr::null_mut(), return_address });
        }
        if context::has_marks() {
            unmark(segment);
        }
        Value::object(segment.cast())
    }
}

#[cold]
#[inline(never)]
fn allocate(header: Header, roots: &mut [Value]) -> *mut u64 {
    super::allocate(header, true, roots)
}

/// Puts back the return addresses that the collector has replaced.
#[cold]
unsafe fn unmark(segment: *mut Segment) {
    let collector = super::collector();
    // SAFETY: the caller has just written the segment.
    unsafe {
        for (callee, _) in Segment::frames(segment) {
            (*callee).return_address = collector.stack.return_address(callee.read());
        }
    }
}

/// [`modc_abi::service::Service::Capture`]
#[inline(always)]
pub fn capture() -> Value {
    let (rest, start) = (&CONTEXT.frames.rest, CONTEXT.frames.innermost.get());
    rest.is_in_use.set(true);
    // SAFETY: the entry point has set the innermost frame.
    unsafe {
        let end = frame_beyond(start, UNCUT_BYTES);
        match (*end).caller.is_null() {
            true => save(start, end, innermost_handler(), rest.segments.get()),
            false => capture_many(start),
        }
    }
}

/// The stack stays whole until the last copy is made, since each may collect.
#[inline(never)]
unsafe fn capture_many(start: *mut Frame) -> Value {
    // SAFETY: all these are on the chain of frames, and the last segment holds what is on the stack already.
    unsafe {
        let bytes = |frame| if frame == start { INNERMOST_BYTES } else { SEGMENT_BYTES };
        let next = |&frame: &*mut Frame| (!(*frame).caller.is_null()).then(|| frame_beyond(frame, bytes(frame)));
        let (rest, mut handler) = (&CONTEXT.frames.rest, innermost_handler());
        let with_handler = |frame: *mut Frame| {
            while handler != rest.handler.get() && (*handler).frame_pointer <= frame as u64 {
                handler = (*handler).outer as *const Handler;
            }
            (frame, handler)
        };
        let bounds: Vec<_> = core::iter::successors(Some(start), next).map(with_handler).collect();
        let parts = bounds.array_windows().rev();
        let segment =
            parts.fold(rest.segments.get(), |outer, [(start, handler), (end, _)]| save(*start, *end, *handler, outer));
        restore(segment);
        segment
    }
}
