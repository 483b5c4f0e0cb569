//! The program's end: the functions that it left for then, and the report of an exception that nothing caught.
//!
//! Each of those functions runs on an empty stack, and never returns to the Rust that called it.

use alloc::vec::Vec;
use core::cell::Cell;
use core::ffi::c_int;

use modc_abi::argument::Datum;
use modc_abi::origins::ExceptionPlace;
use modc_abi::places;

use super::context::CONTEXT;
use super::global::Global;
use super::platform::{process, processor};
use super::value::Value;
use super::{backtrace, gate, heap, output, service, stack_space, tables};

/// A function of one parameter, in a root of the collector.
struct Hook {
    cell: Cell<Value>,
    /// The cell of the function that is still to be called.
    root: Cell<Option<&'static Cell<Value>>>,
}

struct Ending {
    at_end: Hook,
    /// The same function again, since the program may have to [`stop`] while that runs.
    at_stop: Hook,
    describe: Hook,
    /// The start of an uncaught exception, and the lines that say where it came from.
    exception: Cell<Option<Datum>>,
    origin: Cell<Vec<u8>>,
    status: Cell<c_int>,
    /// Only a session sets it, so no other program holds the code for that.
    end_step: Cell<Option<fn(bool)>>,
    /// What is to be said last.
    report: Cell<Vec<u8>>,
}

globals! {
    static ENDING: Ending = Ending::new();
}

impl Ending {
    const fn new() -> Ending {
        let (at_end, at_stop, describe) = (Hook::new(), Hook::new(), Hook::new());
        Ending {
            at_end,
            at_stop,
            describe,
            exception: Cell::new(None),
            origin: Cell::new(Vec::new()),
            status: Cell::new(0),
            end_step: Cell::new(None),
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
            unsafe { processor::enter(stack_space::end(), then, function.code(), function, argument) }
        }
    }
}

/// [`modc_abi::service::Service::AtEnd`]
pub fn set_at_end(function: Value) {
    ENDING.at_end.set(function);
    ENDING.at_stop.root.set(ENDING.at_end.root.get());
}

/// [`modc_abi::service::Service::DescribeUncaught`]
pub fn set_describe(function: Value) {
    ENDING.describe.set(function);
}

/// [`modc_abi::service::Service::Restart`]
pub fn restart(function: Value) -> ! {
    heap::stack::forget_frames();
    // SAFETY: the closure escapes, and nothing on the stack is needed again.
    unsafe { processor::enter(stack_space::end(), finish, function.code(), function, Value::boolean(true)) }
}

/// The function that [`finish`] would call, for a library, whose end returns.
pub fn take_at_end() -> Option<Value> {
    ENDING.at_end.root.take().map(Cell::get)
}

/// Takes back an end that had begun, for a session, and gives what was to be said.
pub fn call_off() -> Vec<u8> {
    let Ending { describe, status, report, .. } = &*ENDING;
    describe.root.set(Some(&describe.cell).filter(|cell| cell.get() != Value::int(0)));
    status.set(0);
    report.take()
}

/// Has something said before the report of an uncaught exception.
pub fn add_to_report(parts: &[&[u8]]) {
    ENDING.report.set([ENDING.report.take(), parts.concat()].concat());
}

/// Has `end_step` called before the program ends. It is told whether the program has run out of stack or memory, and
/// returns only if the program is to end after all.
pub fn set_end_step(end_step: fn(bool)) {
    ENDING.end_step.set(Some(end_step));
}

fn end_step(is_cut_short: bool) {
    if let Some(end_step) = ENDING.end_step.get() {
        end_step(is_cut_short);
    }
}

pub extern "C" fn finish(_result: Value) -> ! {
    end_step(false);
    ENDING.at_end.call(Value::boolean(true), leave);
    leave(Value::boolean(true))
}

/// Ends a program that cannot go on, from anywhere. Its streams are flushed unless the heap is in no state for that.
pub fn stop(status: c_int) -> ! {
    // SAFETY: this does not return.
    unsafe {
        service::buffers::take_back();
        backtrace::take_back();
    }
    end_step(true);
    ENDING.status.set(status);
    ENDING.at_end.root.take();
    if ENDING.at_stop.root.get().is_some() && heap::abandon_stack() {
        ENDING.at_stop.call(Value::FALSE, leave);
    }
    leave(Value::FALSE)
}

extern "C" fn leave(went_well: Value) -> ! {
    ENDING.at_stop.root.take();
    output::print_error(&[&ENDING.report.take()]);
    exit(ENDING.status.get().max((!went_well.is_true()).into()))
}

pub extern "C" fn uncaught(exception: Value, place: ExceptionPlace) -> ! {
    extern "C" fn described(text: Value) -> ! {
        let format = |header| places::tables(tables::places()).find_map(|table| table.format(header));
        let argument = ENDING.exception.take().map(|it| it.argument_after(text.bytes(), &format));
        report(&[text.bytes(), &argument.unwrap_or_default()].concat())
    }
    ENDING.origin.set(backtrace::of_exception(place));
    // The function may move or change it.
    ENDING.exception.set(Some(service::datum::of(exception)));
    ENDING.describe.call(exception, described);
    let mut text = Vec::from(b"uncaught exception: ");
    service::show::write(exception, &mut text);
    report(&text)
}

fn report(text: &[u8]) -> ! {
    ENDING.status.set(1);
    let mut report = [&ENDING.report.take(), text, b"\n"].concat();
    report.extend(ENDING.origin.take());
    ENDING.report.set(report);
    finish(Value::UNIT)
}

/// The backtrace that was asked for, if the function that words an uncaught exception has ended the program itself.
fn unreported() -> Vec<u8> {
    if backtrace::is_wanted() { ENDING.origin.take() } else { Vec::new() }
}

/// [`modc_abi::service::Service::Abandon`]
pub fn abandon(message: &[u8]) -> ! {
    ENDING.report.set([message, b"\n", &backtrace::of_caller()].concat());
    stop(1)
}

pub fn exit(status: c_int) -> ! {
    conclude();
    gate::set_state(gate::GateState::Ended);
    process::exit(status)
}

/// Writes what is left to be written.
pub fn conclude() {
    output::flush();
    output::print_error(&[&unreported(), &heap::summary()]);
    if tables::counts_calls() {
        let labels: [&[u8]; 4] = [b"calls: direct=", b" dispatched=", b" table=", b" indirect="];
        // SAFETY: no compiled code runs meanwhile.
        let counts = unsafe { (*CONTEXT.shared.get()).counts };
        for (label, count) in labels.into_iter().zip(counts) {
            output::print_error(&[label, output::decimal(count, &mut [0; 20])]);
        }
        output::print_error(&[b"\n"]);
    }
}
