//! The program's end: the functions that it left for then, and the report of an exception that nothing caught.
//!
//! Each of those functions runs on an empty stack, at most once, and never returns to the Rust that called it.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::value::Value;
use super::{Global, heap, output, service, start, tables, x64};

/// A function of one parameter, in a root of the collector.
pub struct Hook(Cell<Option<&'static Cell<Value>>>);

/// [`modc_abi::service::Service::AtEnd`]
pub static AT_END: Global<Hook> = Global(Hook(Cell::new(None)));
/// [`modc_abi::service::Service::DescribeUncaught`]
pub static DESCRIBE: Global<Hook> = Global(Hook(Cell::new(None)));

static PLACE: Global<Cell<i64>> = Global(Cell::new(0));
/// What is to be said last.
static REPORT: Global<RefCell<Vec<u8>>> = Global(RefCell::new(Vec::new()));

impl Hook {
    pub fn set(&self, function: Value) {
        // The collector expects a root to be set once, so each function gets its own.
        let root = Box::leak(Box::new(Cell::new(function)));
        heap::add_root(root.as_ptr().cast());
        self.0.set(Some(root));
    }

    /// Returns only if there is no function.
    fn call(&self, argument: Value, then: extern "C" fn(Value) -> !) {
        if let Some(function) = self.0.take().map(Cell::get) {
            // SAFETY: a closure that escapes starts with its code, and nothing on the stack is needed again.
            unsafe { x64::enter(start::stack_end(), then, function.fields()[0].word() as usize, function, argument) }
        }
    }
}

pub extern "C" fn finish(_result: Value) -> ! {
    AT_END.call(Value::UNIT, finish);
    let report = REPORT.take();
    output::print_error(&[&report]);
    output::finish(i32::from(!report.is_empty()))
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
    REPORT.borrow_mut().extend([text, b"\n"].concat());
    if let Some((path, line, column)) = tables::place(PLACE.get()) {
        let [mut first, mut second] = [[0; 20]; 2];
        let (line, column) = (output::decimal(line.into(), &mut first), output::decimal(column.into(), &mut second));
        REPORT.borrow_mut().extend([b"  raised at ", path, b":", line, b":", column, b"\n"].concat());
    }
    finish(Value::UNIT)
}
