//! Continuations, as copies of the stack.
//!
//! Capturing copies the frames to a list of small [`Segment`]s in the heap, and leaves only the innermost on the stack.
//! That one returns to [`processor::underflow`], which copies the next back. So a capture costs only the frames that have
//! run since the last, and resuming takes constant time. Segments never change, and continuations share them.
//!
//! A frame always goes back to the address that it came from, so frame pointers and handlers need no adjusting.

use alloc::vec::Vec;
use core::cell::Cell;
use core::ptr;

use modc_abi::value::{Header, POINTER_TAG};

use super::super::context::CONTEXT;
use super::super::platform::processor;
use super::super::value::Value;
use super::calls::Calls;
use super::stack::{self, Frame};

/// A segment ends with the first frame that reaches so many bytes.
const SEGMENT_BYTES: usize = 256;

/// The part of the running continuation that is not on the stack.
pub struct Rest {
    /// A segment, or `false`.
    pub segments: Cell<Value>,
    /// The address of that segment's start, or else the highest there is.
    pub boundary: Cell<usize>,
    /// Whether the program has captured any.
    pub is_in_use: Cell<bool>,
}

impl Rest {
    pub const fn new() -> Rest {
        Rest { segments: Cell::new(Value::FALSE), boundary: Cell::new(usize::MAX), is_in_use: Cell::new(false) }
    }

    pub fn clear(&self) {
        self.segments.set(Value::FALSE);
        self.boundary.set(usize::MAX);
    }
}

/// An object with the header [`Header::frames`]. After these fields come the words of the stack from one [`Frame`] up to and with
/// another, which has no caller.
#[repr(C)]
pub struct Segment {
    header: Header,
    /// The segment of the callers, or `false`.
    outer: Value,
    /// The innermost handler.
    handler: u64,
    pub start: usize,
    first: Frame,
}

const PREFIX_WORDS: usize = core::mem::offset_of!(Segment, first) / 8;

fn segment_of(value: Value) -> *mut Segment {
    (value.word() - POINTER_TAG) as *mut Segment
}

impl Segment {
    /// The bytes of the stack that it holds.
    fn bytes(&self) -> usize {
        8 * (1 + self.header.length() - PREFIX_WORDS)
    }

    /// The address on the stack of its last [`Frame`].
    fn end(&self) -> usize {
        self.start + self.bytes() - size_of::<Frame>()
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

/// The addresses of a segment's values. It is apart from the collector's loops, so that it takes none of their registers.
///
/// # Safety
/// There is a whole segment at the address.
#[cold]
#[inline(never)]
pub unsafe fn values_of(object: *mut u64) -> &'static [*mut u64] {
    let (segment, calls) = (object.cast::<Segment>(), Calls::get());
    // SAFETY: the collector is done with one segment's values before it asks for the next, and the table gives each
    // frame's roots.
    unsafe {
        let values = &mut *CONTEXT.heap.frames.values.get();
        values.clear();
        values.push((&raw mut (*segment).outer).cast());
        for (callee, caller) in Segment::frames(segment) {
            for &[offset, length] in calls.find((*callee).return_address).1 {
                let first = caller.byte_offset(offset as i32 as isize).cast::<u64>();
                values.extend((0..length as usize).map(|index| first.add(index)));
            }
        }
        values
    }
}

/// Where the segment ends that starts at a frame.
///
/// # Safety
/// It is on the chain of frames.
#[inline(always)]
unsafe fn end_of_segment(start: *mut Frame) -> *mut Frame {
    let mut end = start;
    // SAFETY: the chain ends at a frame without a caller.
    unsafe {
        while end.addr() - start.addr() < SEGMENT_BYTES && !(*end).caller.is_null() {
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
unsafe fn save(start: *mut Frame, end: *mut Frame, outer: Value) -> Value {
    let (bytes, mut roots) = (end.addr() - start.addr() + size_of::<Frame>(), [outer]);
    let segment = super::allocate(Header::frames(PREFIX_WORDS - 1 + bytes / 8), true, &mut roots).cast::<Segment>();
    // SAFETY: the segment has room for the frames, and compiled code is not running.
    unsafe {
        let first = &raw mut (*segment).first;
        ptr::copy_nonoverlapping(start.cast::<u8>(), first.cast(), bytes);
        ((*segment).outer, (*segment).start) = (roots[0], start.addr());
        (*segment).handler = (*CONTEXT.shared.get()).handler;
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
        let end = end_of_segment(start);
        if (*end).caller.is_null() { save(start, end, rest.segments.get()) } else { capture_many(start) }
    }
}

/// The stack stays whole until the last copy is made, since each may collect.
#[inline(never)]
unsafe fn capture_many(start: *mut Frame) -> Value {
    // SAFETY: all these are on the chain of frames, and the last segment holds what is on the stack already.
    unsafe {
        let next = |frame: &*mut Frame| (!(**frame).caller.is_null()).then(|| end_of_segment(*frame));
        let bounds: Vec<*mut Frame> = core::iter::successors(Some(start), next).collect();
        let outermost = CONTEXT.heap.frames.rest.segments.get();
        let segment = bounds.windows(2).rev().fold(outermost, |outer, part| save(part[0], part[1], outer));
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
        ptr::copy_nonoverlapping((&raw const (*this).first).cast::<u8>(), (*this).start as *mut u8, (*this).bytes());
        rest.segments.set((*this).outer);
        rest.boundary.set(if (*this).outer == Value::FALSE { usize::MAX } else { (*this).end() });
    }
}

/// [`modc_abi::service::Service::Resume`], up to the return from the segment's first frame.
///
/// # Safety
/// As for [`restore`].
pub unsafe extern "C" fn reinstate(segment: Value) {
    // SAFETY: the caller's promise, and compiled code is not running.
    unsafe {
        (*CONTEXT.shared.get()).handler = (*segment_of(segment)).handler;
        restore(segment);
    }
}

/// Follows a return from the last frame on the stack.
///
/// # Safety
/// The runtime's own frames are below the boundary.
pub unsafe extern "C" fn refill() {
    // SAFETY: the caller's promise.
    unsafe { restore(CONTEXT.heap.frames.rest.segments.get()) }
}

/// Drops the segments that a raise leaves, and restores that of the innermost handler, if it is in one.
///
/// # Safety
/// As for [`refill`].
pub unsafe extern "C" fn refill_for_raise() {
    let mut segment = CONTEXT.heap.frames.rest.segments.get();
    CONTEXT.heap.frames.rest.clear();
    // SAFETY: the list consists of segments.
    unsafe {
        while segment != Value::FALSE {
            let this = &*segment_of(segment);
            if ((*CONTEXT.shared.get()).handler as usize) < this.end() {
                return restore(segment);
            }
            segment = this.outer;
        }
    }
}
