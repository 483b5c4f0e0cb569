//! The calls that led to an uncaught exception or to a stack overflow.
//!
//! An [`ExceptionPlace`] says where an exception was raised, and through which inlined calls. That usually holds a
//! statement of the user's, and then a raise does nothing more. If it does not, or if `MODC_BACKTRACE` is set, each
//! raise records the frames that it leaves. The place then carries the number of that [`Trace`] through the handlers
//! that raise it again.

mod report;
mod trace;

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use modc_abi::layout::Handler;
use modc_abi::origins::ExceptionPlace;

use super::context::{CONTEXT, Frame};
use super::global::Global;
use super::heap::callers::{self, Callers};
use super::platform::{image, process};
use super::stack_space;
use report::Report;
use trace::Trace;

/// How many traces are kept. A handler may raise and catch nearly as many others before it passes its own on.
const KEPT: usize = 64;
/// How many frames are recorded in search of the user's, for an exception that may yet be caught.
const NEAREST: usize = 32;

struct Backtraces {
    is_wanted: Cell<bool>,
    /// The latest [`ExceptionPlace::serial`].
    serial: Cell<u16>,
}

globals! {
    static BACKTRACES: Backtraces = Backtraces::new();
    /// Each at the remainder of its place's number.
    static TRACES: RefCell<Vec<(ExceptionPlace, Trace)>> = RefCell::new(Vec::new());
}

impl Backtraces {
    const fn new() -> Backtraces {
        Backtraces { is_wanted: Cell::new(false), serial: Cell::new(0) }
    }
}

pub fn is_wanted() -> bool {
    BACKTRACES.is_wanted.get()
}

pub fn start() {
    let is_wanted = process::is_switched_on(c"MODC_BACKTRACE");
    BACKTRACES.is_wanted.set(is_wanted);
    // SAFETY: no compiled code runs yet.
    unsafe { (*CONTEXT.shared.get()).traced = if is_wanted { !0 } else { ExceptionPlace::IN_LIBRARY } };
}

/// Lets later exceptions have traces, even if the stack has overflowed while one was recorded.
///
/// # Safety
/// No function of this file that is under way runs again.
pub unsafe fn take_back() {
    // SAFETY: the caller's promise.
    unsafe { TRACES.take_back() }
}

/// Adds to the trace of an exception, and gives its place with the number of that.
fn record(mut place: ExceptionPlace, is_last: bool, calls: impl Iterator<Item = usize>) -> ExceptionPlace {
    let state = &*BACKTRACES;
    let mut traces = TRACES.borrow_mut();
    if traces.is_empty() {
        traces.resize_with(KEPT, || (ExceptionPlace(0), Trace::default()));
    }
    let is_new = place.serial() == 0 || traces[usize::from(place.serial()) % KEPT].0 != place;
    if is_new {
        state.serial.update(|serial| serial.wrapping_add(1).max(1));
        place = place.with_serial(state.serial.get());
    }
    let (owner, trace) = &mut traces[usize::from(place.serial()) % KEPT];
    if is_new {
        *owner = place;
        trace.clear();
    }
    match is_last || state.is_wanted.get() {
        true => calls.for_each(|call| trace.push(image::in_origins(call))),
        false => trace.extend_to(NEAREST, calls.map(image::in_origins)),
    }
    place
}

/// Records the calls from that of the raising function, whose frame this is, to the one under the innermost handler.
pub extern "C" fn note_raise(place: ExceptionPlace, frame: *const Frame) -> ExceptionPlace {
    // SAFETY: compiled code always runs under a handler. One that a continuation holds is put back before it is read.
    let handler = unsafe { callers::read_handler((*CONTEXT.shared.get()).handler as *const Handler) };
    let is_last = stack_space::end() - handler <= size_of::<Handler>() + 16;
    record(place, is_last, Callers::new(frame).take_while(|it| it.frame <= handler).map(|it| it.call))
}

/// [`modc_abi::layout::Routine::Pass`]
pub extern "C" fn note_pass(place: ExceptionPlace) {
    let place = record(place, false, Callers::of_runtime().take(1).map(|it| it.call));
    // SAFETY: compiled code waits for it.
    unsafe { (*CONTEXT.shared.get()).passed = place.0 };
}

/// The lines that say where an uncaught exception came from.
pub fn of_exception(place: ExceptionPlace) -> Vec<u8> {
    let mut traces = TRACES.borrow_mut();
    let slot = traces.get_mut(usize::from(place.serial()) % KEPT);
    let trace = slot.filter(|(owner, _)| *owner == place).map(|(_, trace)| core::mem::take(trace));
    Report::new(Some(place), trace.unwrap_or_default()).text(b"raised", is_wanted())
}

/// The lines that say where the program is, given its instruction and then each call.
pub fn of_stack(mut calls: impl Iterator<Item = usize>) -> Vec<u8> {
    let (is_wanted, mut trace) = (is_wanted(), Trace::default());
    // A full stack takes a while to walk.
    if !is_wanted {
        trace.extend_to(NEAREST, calls.by_ref().map(image::in_origins));
        let near = Report::new(None, trace.clone()).text(b"reached", false);
        if !near.is_empty() {
            return near;
        }
    }
    calls.for_each(|call| trace.push(image::in_origins(call)));
    Report::new(None, trace).text(b"reached", is_wanted)
}

/// The same for the code that has called the runtime.
pub fn of_caller() -> Vec<u8> {
    of_stack(Callers::of_runtime().map(|it| it.call))
}
