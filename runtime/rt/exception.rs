//! The exceptions that the runtime raises.

use core::cell::Cell;

use modc_abi::fault::Fault;
use modc_abi::value::{Builtin, Class, Header};

use super::context::CONTEXT;
use super::global::Global;
use super::heap;
use super::value::Value;

/// A value, or an exception to raise.
pub type Outcome = Result<Value, Value>;

/// By fault. The exceptions are static objects, so raising one allocates nothing.
struct Messages([Cell<Message>; Fault::ALL.len()]);

globals! {
    static MESSAGES: Messages = Messages::new();
}

/// A constructor and the string that it holds.
#[derive(Clone, Copy)]
#[repr(C)]
struct Message {
    constructor: Header,
    field: Value,
    string: Header,
    bytes: [u8; 64],
}

const BLANK: Message = Message { constructor: Header(0), field: Value::int(0), string: Header(0), bytes: [0; _] };

impl Messages {
    const fn new() -> Messages {
        Messages([const { Cell::new(BLANK) }; _])
    }
}

/// The exception for each fault.
fn faults() -> &'static [Cell<Value>; Fault::ALL.len()] {
    // SAFETY: a value is a word, and nothing refers to these but as cells.
    unsafe { &*(&raw const (*CONTEXT.shared.get()).faults).cast() }
}

pub fn start() {
    for ((fault, exception), cell) in Fault::ALL.iter().zip(faults()).zip(&MESSAGES.0) {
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
    faults()[fault as usize].get()
}

/// `Failure "SUBJECT: CAUSE"`
pub fn failure(subject: &[u8], cause: &[u8]) -> Value {
    let mut fields = [heap::copy_string(&[subject, b": ", cause].concat())];
    heap::object(Builtin::Failure.header(), &mut fields, |fields, index| fields[index])
}
