//! The program's end: the functions that it left for then, and the report of an exception that nothing caught.
//!
//! Each of those functions runs on an empty stack, and never returns to the Rust that called it.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ffi::c_int;

use super::value::Value;
use super::{Global, heap, output, service, start, tables, x64};

/// A function of one parameter, in a root of the collector.
pub struct Hook {
    root: Cell<Option<&'static Cell<Value>>>,
}

static AT_END: Global<Hook> = Global(Hook { root: Cell::new(None) });
/// The same function again, since the program may have to [`stop`] while that runs.
static AT_STOP: Global<Hook> = Global(Hook { root: Cell::new(None) });
/// [`modc_abi::service::Service::DescribeUncaught`]
pub static DESCRIBE: Global<Hook> = Global(Hook { root: Cell::new(None) });

static PLACE: Global<Cell<i64>> = Global(Cell::new(0));
static STATUS: Global<Cell<c_int>> = Global(Cell::new(0));
/// What is to be said last.
static REPORT: Global<Cell<Vec<u8>>> = Global(Cell::new(Vec::new()));

impl Hook {
    pub fn set(&self, function: Value) {
        // The collector expects a root to be set once, so each function gets its own.
        let root = Box::leak(Box::new(Cell::new(function)));
        heap::add_root(root.as_ptr().cast());
        self.root.set(Some(root));
    }

    /// Returns only if there is no function, or it has been called.
    fn call(&self, argument: Value, then: extern "C" fn(Value) -> !) {
        if let Some(function) = self.root.take().map(Cell::get) {
            // SAFETY: a closure that escapes starts with its code, and nothing on the stack is needed again.
            unsafe { x64::enter(start::stack_end(), then, function.fields()[0].word() as usize, function, argument) }
        }
    }
}

/// [`modc_abi::service::Service::AtEnd`]
pub fn set_at_end(function: Value) {
    AT_END.set(function);
    AT_STOP.root.set(AT_END.root.get());
}

pub extern "C" fn finish(_result: Value) -> ! {
    AT_END.call(Value::boolean(true), leave);
    leave(Value::boolean(true))
}

/// Ends a program that cannot go on, from anywhere. Its streams are flushed unless the heap is in no state for that.
pub fn stop(status: c_int) -> ! {
    STATUS.set(status);
    AT_END.root.take();
    if AT_STOP.root.get().is_some() && heap::abandon_stack() {
        AT_STOP.call(Value::FALSE, leave);
    }
    leave(Value::FALSE)
}

extern "C" fn leave(went_well: Value) -> ! {
    AT_STOP.root.take();
    output::print_error(&[&REPORT.take()]);
    output::finish(STATUS.get().max((!went_well.is_true()).into()))
}

pub extern "C" fn uncaught(exception: Value, place: Value) -> ! {
    extern "C" fn described(text: Value) -> ! {
        report(text.bytes())
    }
    PLACE.set(place.to_int());
    DESCRIBE.call(exception, described);
    let mut text = Vec::from(b"uncaught exception: ");
    service::show::write(exception, &mut text);
    report(&text)
}

fn report(text: &[u8]) -> ! {
    STATUS.set(1);
    let mut report = [&REPORT.take(), text, b"\n"].concat();
    if let Some((path, line, column)) = tables::place(PLACE.get()) {
        let [mut first, mut second] = [[0; 20]; 2];
        let (line, column) = (output::decimal(line.into(), &mut first), output::decimal(column.into(), &mut second));
        report.extend([b"  raised at ", path, b":", line, b":", column, b"\n"].concat());
    }
    REPORT.set(report);
    finish(Value::UNIT)
}
