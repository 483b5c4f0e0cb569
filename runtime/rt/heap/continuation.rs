//! Continuations, as copies of the stack.
//!
//! Capturing copies the frames to a list of small [`Segment`]s in the heap, and leaves only the innermost on the stack.
//! That one returns to [`processor::underflow`], which copies the next back. So a capture costs only the frames that have
//! run since the last, and resuming takes constant time. Segments never change, and continuations share them.
//!
//! A frame always goes back to the address that it came from, so frame pointers and handlers need no adjusting.

use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;
use core::ptr;
use core::sync::atomic::{Ordering, compiler_fence};

use modc_abi::layout::Handler;
use modc_abi::value::{Header, POINTER_TAG};

use super::super::context::CONTEXT;
use super::super::platform::processor;
use super::super::value::Value;
use super::calls::Calls;
use super::nursery;
use super::stack::{self, Frame};

/// A segment ends with the first frame that reaches so many bytes.
const SEGMENT_BYTES: usize = 192;
/// The same for the innermost. Many threads never return from that one, and then copy only it at each switch.
const INNERMOST_BYTES: usize = 48;
/// A stack that is less deep is not cut. That leaves room for a thread that does return into a second segment.
const UNCUT_BYTES: usize = 2 * SEGMENT_BYTES;

/// The part of the running continuation that is not on the stack.
pub struct Rest {
    /// A segment, or `false`.
    pub segments: Cell<Value>,
    /// That segment's [handler](Segment::handler), or else null.
    pub handler: Cell<*const Handler>,
    /// Whether the program has captured any.
    pub is_in_use: Cell<bool>,
}

impl Rest {
    pub const fn new() -> Rest {
        Rest { segments: Cell::new(Value::FALSE), handler: Cell::new(ptr::null()), is_in_use: Cell::new(false) }
    }

    pub fn clear(&self) {
        self.segments.set(Value::FALSE);
        self.handler.set(ptr::null());
    }
}

/// An object with the header [`Header::frames`]. After these fields come the words of the stack from one [`Frame`] up to and with
/// another, which has no caller. A tail call may have moved that one from where the outer segment starts.
#[repr(C)]
struct Segment {
    header: Header,
    /// The segment of the callers, or `false`.
    outer: Value,
    /// The innermost handler that is in its frames or their callers'.
    handler: *const Handler,
    start: usize,
    first: Frame,
}

/// The offset from a pointer to a segment of the address at which its frames start.
pub const START: usize = core::mem::offset_of!(Segment, start) - POINTER_TAG as usize;
const PREFIX_WORDS: usize = core::mem::offset_of!(Segment, first) / 8;

fn segment_of(value: Value) -> *mut Segment {
    (value.word() - POINTER_TAG) as *mut Segment
}

impl Segment {
    /// The bytes of the stack that it holds.
    fn bytes(&self) -> usize {
        8 * (1 + self.header.length() - PREFIX_WORDS)
    }

    /// The copy of each [`Frame`] that has a caller, with the copy of that caller.
    ///
    /// # Safety
    /// There is a whole segment at the address.
    unsafe fn frames(this: *mut Segment) -> impl Iterator<Item = (*mut Frame, *mut Frame)> {
        // SAFETY: the chain of frames stays within the copy.
        let (first, start) = unsafe { (&raw mut (*this).first, (*this).start) };
        let with_caller = move |callee: *mut Frame| {
            // SAFETY: as above.
            let caller = unsafe { (*callee).caller };
            (!caller.is_null()).then(|| (callee, first.wrapping_byte_add(caller.addr() - start)))
        };
        core::iter::successors(with_caller(first), move |(_, caller)| with_caller(*caller))
    }
}

/// Frames that lie together, as [`super::callers`] walks them.
pub struct Saved {
    /// Those that they had on the stack.
    pub addresses: Range<usize>,
    /// The way from there to where they are.
    pub shift: usize,
    /// The segment of their callers, or `false`.
    pub outer: Value,
}

/// # Safety
/// It is a whole segment.
pub unsafe fn saved(segment: Value) -> Saved {
    // SAFETY: the caller's promise.
    let this = unsafe { &*segment_of(segment) };
    let shift = (&raw const this.first).addr().wrapping_sub(this.start);
    Saved { addresses: this.start..this.start + this.bytes(), shift, outer: this.outer }
}

/// The addresses of a segment's values. Visiting one may lead to another segment, which then gets a list of its own.
pub struct Values(pub Vec<*mut u64>);

impl Drop for Values {
    #[inline(never)]
    fn drop(&mut self) {
        CONTEXT.heap.frames.spare_values.set(core::mem::take(&mut self.0));
    }
}

/// It is apart from the collector's loops, so that it takes none of their registers.
///
/// # Safety
/// There is a whole segment at the address.
#[cold]
#[inline(never)]
pub unsafe fn values_of(object: *mut u64) -> Values {
    let (segment, calls, mut values) =
        (object.cast::<Segment>(), Calls::get(), CONTEXT.heap.frames.spare_values.take());
    // SAFETY: the table gives each frame's roots.
    unsafe {
        values.clear();
        values.push((&raw mut (*segment).outer).cast());
        for (callee, caller) in Segment::frames(segment) {
            for &[offset, length] in calls.find((*callee).return_address).1 {
                let first = caller.byte_offset(offset as i32 as isize).cast::<u64>();
                values.extend((0..length as usize).map(|index| first.add(index)));
            }
        }
    }
    Values(values)
}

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

/// Copies so many bytes, a `T` at a time. There are too few to call the C library for.
///
/// # Safety
/// Both ranges are valid.
#[inline(always)]
unsafe fn copy<T>(from: *const T, to: *mut T, bytes: usize) {
    for index in 0..bytes / size_of::<T>() {
        // SAFETY: the caller's promise.
        unsafe { ptr::copy_nonoverlapping(from.add(index), to.add(index), 1) };
        compiler_fence(Ordering::SeqCst);
    }
}

fn innermost_handler() -> *const Handler {
    // SAFETY: compiled code is not running.
    unsafe { (*CONTEXT.shared.get()).handler as *const Handler }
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
        if stack::has_marks() {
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
    let (rest, start) = (&CONTEXT.heap.frames.rest, CONTEXT.heap.frames.innermost.get());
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
        let (rest, mut handler) = (&CONTEXT.heap.frames.rest, innermost_handler());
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

/// Makes a segment all that is on the stack.
///
/// # Safety
/// The runtime's own frames are below the segment's start.
#[inline(always)]
unsafe fn restore(segment: Value) {
    let (rest, this) = (&CONTEXT.heap.frames.rest, segment_of(segment));
    stack::remove_marks();
    // SAFETY: the segment came from these addresses.
    unsafe {
        copy(&raw const (*this).first, (*this).start as *mut Frame, (*this).bytes());
        rest.segments.set((*this).outer);
        rest.handler.set(if (*this).outer == Value::FALSE {
            ptr::null()
        } else {
            (*segment_of((*this).outer)).handler
        });
    }
}

/// [`modc_abi::service::Service::Resume`], up to the return from the segment's first frame.
///
/// # Safety
/// As for [`restore`].
pub unsafe extern "C" fn reinstate(segment: Value) {
    // SAFETY: the caller's promise, and compiled code is not running.
    unsafe {
        (*CONTEXT.shared.get()).handler = (*segment_of(segment)).handler as u64;
        restore(segment);
    }
}

/// Follows a return from the last frame on the stack.
///
/// # Safety
/// The runtime's own frames are below the start of the [`Rest`].
pub unsafe extern "C" fn refill() {
    // SAFETY: the caller's promise.
    unsafe { restore(CONTEXT.heap.frames.rest.segments.get()) }
}

/// Precedes a raise to the handler of the [`Rest`]: drops the segments that it leaves, and restores the handler's.
///
/// # Safety
/// As for [`refill`].
pub unsafe extern "C" fn refill_for_raise() {
    let mut segment = CONTEXT.heap.frames.rest.segments.get();
    // SAFETY: the caller's promise, and the list consists of segments.
    unsafe {
        while let outer = (*segment_of(segment)).outer
            && outer != Value::FALSE
            && (*segment_of(outer)).handler == innermost_handler()
        {
            segment = outer;
        }
        restore(segment);
    }
}
