//! The program's end: the functions that it left for then, and the report of an exception that nothing caught.
//!
//! Each of those functions runs on an empty stack, and never returns to the Rust that called it.

use alloc::vec::Vec;
use core::cell::Cell;
use core::ffi::c_int;

use modc_abi::argument::Datum;
use modc_abi::origins::Place;
use modc_abi::places;

use super::context::CONTEXT;
use super::platform::processor;
use super::value::Value;
use super::{backtrace, heap, output, service, start, tables};

/// A function of one parameter, in a root of the collector.
struct Hook {
    cell: Cell<Value>,
    /// The cell of the function that is still to be called.
    root: Cell<Option<&'static Cell<Value>>>,
}

pub struct Ending {
    at_end: Hook,
    /// The same function again, since the program may have to [`stop`] while that runs.
    at_stop: Hook,
    describe: Hook,
    /// The start of an uncaught exception, and the lines that say where it came from.
    exception: Cell<Option<Datum>>,
    origin: Cell<Vec<u8>>,
    status: Cell<c_int>,
    /// What is to be said last.
    report: Cell<Vec<u8>>,
}

impl Ending {
    pub const fn new() -> Ending {
        let (at_end, at_stop, describe) = (Hook::new(), Hook::new(), Hook::new());
        Ending {
            at_end,
            at_stop,
            describe,
            exception: Cell::new(None),
            origin: Cell::new(Vec::new()),
            status: Cell::new(0),
            report: Cell::new(Vec::new()),
        }
    }
}

impl Hook {
    const fn new() -> Hook {
        Hook { cell: Cell::new(Value::int(0)), root: Cell::new(None) }
    }

    fn set(&'static self, function: Value) {
        heap::set_root(&self.cell, function);
        self.root.set(Some(&self.cell));
    }

    /// Returns only if there is no function, or it has been called.
    fn call(&self, argument: Value, then: extern "C" fn(Value) -> !) {
        if let Some(function) = self.root.take().map(Cell::get) {
            // SAFETY: the closure escapes, and nothing on the stack is needed again.
            unsafe { processor::enter(start::stack_end(), then, function.code(), function, argument) }
        }
    }
}

/// [`modc_abi::service::Service::AtEnd`]
pub fn set_at_end(function: Value) {
    CONTEXT.ending.at_end.set(function);
    CONTEXT.ending.at_stop.root.set(CONTEXT.ending.at_end.root.get());
}

/// [`modc_abi::service::Service::DescribeUncaught`]
pub fn set_describe(function: Value) {
    CONTEXT.ending.describe.set(function);
}

/// [`modc_abi::service::Service::Restart`]
pub fn restart(function: Value) -> ! {
    heap::stack::forget_frames();
    // SAFETY: the closure escapes, and nothing on the stack is needed again.
    unsafe { processor::enter(start::stack_end(), finish, function.code(), function, Value::boolean(true)) }
}

/// The function that [`finish`] would call, for a library, whose end returns.
pub fn take_at_end() -> Option<Value> {
    CONTEXT.ending.at_end.root.take().map(Cell::get)
}

/// Takes back an end that had begun, for a session, and gives what was to be said.
pub fn call_off() -> Vec<u8> {
    let Ending { describe, status, report, .. } = &CONTEXT.ending;
    describe.root.set(Some(&describe.cell).filter(|cell| cell.get() != Value::int(0)));
    status.set(0);
    report.take()
}

/// Has something said before the report of an uncaught exception.
pub fn add_to_report(parts: &[&[u8]]) {
    CONTEXT.ending.report.set([CONTEXT.ending.report.take(), parts.concat()].concat());
}

pub extern "C" fn finish(_result: Value) -> ! {
    CONTEXT.session.end_step(false);
    CONTEXT.ending.at_end.call(Value::boolean(true), leave);
    leave(Value::boolean(true))
}

/// Ends a program that cannot go on, from anywhere. Its streams are flushed unless the heap is in no state for that.
pub fn stop(status: c_int) -> ! {
    CONTEXT.session.end_step(true);
    CONTEXT.ending.status.set(status);
    CONTEXT.ending.at_end.root.take();
    if CONTEXT.ending.at_stop.root.get().is_some() && heap::abandon_stack() {
        CONTEXT.ending.at_stop.call(Value::FALSE, leave);
    }
    leave(Value::FALSE)
}

extern "C" fn leave(went_well: Value) -> ! {
    CONTEXT.ending.at_stop.root.take();
    output::print_error(&[&CONTEXT.ending.report.take()]);
    output::finish(CONTEXT.ending.status.get().max((!went_well.is_true()).into()))
}

pub extern "C" fn uncaught(exception: Value, place: Place) -> ! {
    extern "C" fn described(text: Value) -> ! {
        let format = |header| places::tables(tables::places()).find_map(|table| table.format(header));
        let argument = CONTEXT.ending.exception.take().map(|it| it.argument_after(text.bytes(), &format));
        report(&[text.bytes(), &argument.unwrap_or_default()].concat())
    }
    CONTEXT.ending.origin.set(backtrace::of_exception(place));
    // The function may move or change it.
    CONTEXT.ending.exception.set(Some(service::datum::of(exception)));
    CONTEXT.ending.describe.call(exception, described);
    let mut text = Vec::from(b"uncaught exception: ");
    service::show::write(exception, &mut text);
    report(&text)
}

fn report(text: &[u8]) -> ! {
    CONTEXT.ending.status.set(1);
    let mut report = [&CONTEXT.ending.report.take(), text, b"\n"].concat();
    report.extend(CONTEXT.ending.origin.take());
    CONTEXT.ending.report.set(report);
    finish(Value::UNIT)
}

/// The backtrace that was asked for, if the function that words an uncaught exception has ended the program itself.
pub fn unreported() -> Vec<u8> {
    if backtrace::is_wanted() { CONTEXT.ending.origin.take() } else { Vec::new() }
}

/// [`modc_abi::service::Service::Abandon`]
pub fn abandon(message: &[u8]) -> ! {
    CONTEXT.ending.report.set([message, b"\n", &backtrace::of_caller()].concat());
    stop(1)
}
