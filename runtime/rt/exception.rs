//! The exceptions that the runtime raises.

use core::cell::Cell;

use modc_abi::fault::Fault;
use modc_abi::value::{Builtin, Class, Header};

use super::value::Value;
use super::{Global, heap};

/// The address of the innermost [`modc_abi::layout::Handler`].
#[unsafe(export_name = "modc_rt_handler")]
pub static HANDLER: Global<Cell<usize>> = Global(Cell::new(0));

/// The exception for each fault. They are static objects, so raising one allocates nothing.
#[unsafe(export_name = "modc_rt_faults")]
pub static FAULTS: Global<[Cell<Value>; Fault::ALL.len()]> = Global([const { Cell::new(Value::int(0)) }; _]);

/// A constructor and the string that it holds.
#[derive(Clone, Copy)]
#[repr(C)]
struct Message {
    constructor: Header,
    field: Value,
    string: Header,
    bytes: [u8; 64],
}

pub fn start() {
    const BLANK: Message = Message { constructor: Header(0), field: Value::int(0), string: Header(0), bytes: [0; _] };
    static MESSAGES: Global<[Cell<Message>; Fault::ALL.len()]> = Global([const { Cell::new(BLANK) }; _]);
    for ((fault, exception), cell) in Fault::ALL.iter().zip(FAULTS.iter()).zip(MESSAGES.iter()) {
        let (constructor, text) = (fault.constructor(), fault.message().as_bytes());
        if constructor.fields() == 0 {
            exception.set(Value::plain(constructor.word()));
            continue;
        }
        // SAFETY: both objects are written next, and never change.
        let (object, field) = unsafe {
            (Value::object(cell.as_ptr().cast()), Value::object((&raw const (*cell.as_ptr()).string).cast()))
        };
        let string = Header::sequence(Class::String, text.len());
        let mut message = Message { constructor: constructor.header(), field, string, ..BLANK };
        message.bytes[..=text.len()][..text.len()].copy_from_slice(text);
        cell.set(message);
        exception.set(object);
    }
}

pub fn fault(fault: Fault) -> Value {
    FAULTS[fault as usize].get()
}

/// `Failure "SUBJECT: CAUSE"`
pub fn failure(subject: &[u8], cause: &[u8]) -> Value {
    let mut fields = [heap::copy_string(&[subject, b": ", cause].concat())];
    heap::object(Builtin::Failure.header(), &mut fields, |fields, index| fields[index])
}
