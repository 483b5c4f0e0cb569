//! A piece of the stack in the heap, and how its frames are put back. [`super::continuation`] makes them.

use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;
use core::ptr;
use core::sync::atomic::{Ordering, compiler_fence};

use modc_abi::layout::Handler;
use modc_abi::value::{Header, POINTER_TAG};

use super::super::context::{self, CONTEXT, Frame};
use super::super::global::Global;
use super::super::value::Value;
use super::calls::CallTable;

/// An object with the header [`Header::frames`]. After these fields come the words of the stack from one [`Frame`] up
/// to and with another, which has no caller. A tail call may have moved that one from where the outer segment starts.
#[repr(C)]
pub struct Segment {
    pub header: Header,
    /// The segment of the callers, or `false`.
    pub outer: Value,
    /// The innermost handler that is in its frames or their callers'.
    pub handler: *const Handler,
    pub start: usize,
    pub first: Frame,
}

/// The offset from a pointer to a segment of the address at which its frames start.
pub const START: usize = core::mem::offset_of!(Segment, start) - POINTER_TAG as usize;
pub const PREFIX_WORDS: usize = core::mem::offset_of!(Segment, first) / 8;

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
    pub unsafe fn frames(this: *mut Segment) -> impl Iterator<Item = (*mut Frame, *mut Frame)> {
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
pub struct SegmentRoots(pub Vec<*mut u64>);

globals! {
    /// The room that the last [`SegmentRoots`] took.
    static SPARE_VALUES: Cell<Vec<*mut u64>> = Cell::new(Vec::new());
}

impl Drop for SegmentRoots {
    #[inline(never)]
    fn drop(&mut self) {
        SPARE_VALUES.set(core::mem::take(&mut self.0));
    }
}

/// It is apart from the collector's loops, so that it takes none of their registers.
///
/// # Safety
/// There is a whole segment at the address.
#[cold]
#[inline(never)]
pub unsafe fn values_of(object: *mut u64) -> SegmentRoots {
    let (segment, calls, mut values) = (object.cast::<Segment>(), CallTable::get(), SPARE_VALUES.take());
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
    SegmentRoots(values)
}

/// Copies so many bytes, a `T` at a time. There are too few to call the C library for.
///
/// # Safety
/// Both ranges are valid.
#[inline(always)]
pub unsafe fn copy<T>(from: *const T, to: *mut T, bytes: usize) {
    for index in 0..bytes / size_of::<T>() {
        // SAFETY: the caller's promise.
        unsafe { ptr::copy_nonoverlapping(from.add(index), to.add(index), 1) };
        compiler_fence(Ordering::SeqCst);
    }
}

pub fn innermost_handler() -> *const Handler {
    // SAFETY: compiled code is not running.
    unsafe { (*CONTEXT.shared.get()).handler as *const Handler }
}

/// Makes a segment all that is on the stack.
///
/// # Safety
/// The runtime's own frames are below the segment's start.
#[inline(always)]
pub unsafe fn restore(segment: Value) {
    let (rest, this) = (&CONTEXT.frames.rest, segment_of(segment));
    context::remove_marks();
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
    unsafe { restore(CONTEXT.frames.rest.segments.get()) }
}

/// Precedes a raise to the handler of the [`Rest`]: drops the segments that it leaves, and restores the handler's.
///
/// # Safety
/// As for [`refill`].
pub unsafe extern "C" fn refill_for_raise() {
    let mut segment = CONTEXT.frames.rest.segments.get();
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
