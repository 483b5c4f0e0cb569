//! The text of a value, written without recursion.

use alloc::vec::Vec;
use core::cell::RefCell;

use modc_abi::value::{self, Builtin, Class, Header};

use super::super::global::Global;
use super::super::value::Value;
use super::super::{heap, output, tables};
use super::{integer, string};

/// Where a value stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Free,
    /// To the left of `::`.
    Head,
    /// After a constructor.
    Argument,
}

/// What remains to write. The last is next.
enum Task {
    Text(&'static [u8]),
    Value(Value, Position),
    Float(f64, Position),
    /// The rest of a proper list.
    Elements(Value),
    /// The rest of a chain of conses that does not end in `[]`.
    Chain(Value),
}

/// A buffer larger than this is not kept for the next call.
const MAX_KEPT: usize = 4096;

globals! {
    /// Holds the text of a value until its length is known.
    pub(super) static SHOWN: RefCell<Vec<u8>> = RefCell::new(Vec::new());
}

pub fn to_string(value: Value) -> Value {
    if value::is_int(value.word()) {
        return heap::copy_string(output::decimal(value.to_int(), &mut [0; 20]));
    }
    let mut text = SHOWN.borrow_mut();
    write(value, &mut text);
    let string = heap::copy_string(&text);
    text.clear();
    text.shrink_to(MAX_KEPT);
    string
}

pub fn constructor_name(value: Value) -> Value {
    heap::copy_string(value.header().map_or_else(|| tables::immediate_name(value.word()), tables::constructor_name))
}

pub fn write(value: Value, text: &mut Vec<u8>) {
    let mut writer = Writer { text, tasks: Vec::new() };
    writer.value(value, Position::Free);
    while let Some(task) = writer.tasks.pop() {
        match task {
            Task::Text(text) => writer.text(text),
            Task::Value(value, position) => writer.value(value, position),
            Task::Float(number, position) => writer.float(number, position),
            Task::Elements(list) => match list.as_cons() {
                Some((head, tail)) => {
                    writer.tasks.extend([Task::Elements(tail), Task::Value(head, Position::Free), Task::Text(b", ")]);
                }
                None => writer.text(b"]"),
            },
            Task::Chain(chain) => match chain.as_cons() {
                Some((head, tail)) => {
                    writer.tasks.extend([Task::Chain(tail), Task::Text(b" :: "), Task::Value(head, Position::Head)]);
                }
                None => writer.value(chain, Position::Free),
            },
        }
    }
}

fn is_proper(mut list: Value) -> bool {
    while let Some((_, tail)) = list.as_cons() {
        list = tail;
    }
    list.word() == Builtin::Nil.word()
}

/// The task for each field of an object.
fn fields(object: &Value, header: Header, position: Position) -> impl Iterator<Item = Task> {
    let task = move |(index, &field): (usize, &Value)| match !header.is_raw(index) {
        true => Task::Value(field, position),
        false => Task::Float(field.to_float(), position),
    };
    object.fields().iter().enumerate().map(task)
}

struct Writer<'a> {
    text: &'a mut Vec<u8>,
    tasks: Vec<Task>,
}

impl Writer<'_> {
    #[inline(never)]
    fn text(&mut self, text: &[u8]) {
        self.text.extend_from_slice(text);
    }

    /// Encloses what is written, and the tasks that are added, from now on.
    fn enclose(&mut self, open: &[u8], close: &'static [u8]) {
        self.text(open);
        self.tasks.push(Task::Text(close));
    }

    fn parenthesise_if(&mut self, is_needed: bool) {
        if is_needed {
            self.enclose(b"(", b")");
        }
    }

    fn value(&mut self, value: Value, position: Position) {
        if let Some(header) = value.header() {
            return self.object(value, header, position);
        }
        match value.word() {
            word if value::is_int(word) => self.integer(value.to_int(), position),
            value::FALSE => self.text(b"false"),
            value::TRUE => self.text(b"true"),
            value::UNIT => self.text(b"()"),
            word => self.text(tables::immediate_name(word)),
        }
    }

    fn integer(&mut self, number: i64, position: Position) {
        self.parenthesise_if(number < 0 && position == Position::Argument);
        self.text(output::decimal(number, &mut [0; 20]));
    }

    fn float(&mut self, number: f64, position: Position) {
        self.parenthesise_if(number.is_sign_negative() && !number.is_nan() && position == Position::Argument);
        string::append(self.text, format_args!("{number:?}"));
    }

    fn object(&mut self, object: Value, header: Header, position: Position) {
        match header.class() {
            Class::Closure => self.text(b"<fn>"),
            Class::Ref => self.text(b"<ref>"),
            Class::Mutable => [b"<", tables::constructor_name(header), b">"].into_iter().for_each(|it| self.text(it)),
            Class::Array | Class::Packed | Class::Vector | Class::Frames => self.text(b"<array>"),
            Class::Box => self.float(object.fields()[0].to_float(), position),
            Class::String | Class::Bytes => self.string(object.bytes()),
            Class::Cons if is_proper(object) => {
                self.text(b"[");
                self.tasks
                    .extend([Task::Elements(object.fields()[1]), Task::Value(object.fields()[0], Position::Free)]);
            }
            Class::Cons => {
                self.parenthesise_if(position != Position::Free);
                self.tasks.push(Task::Chain(object));
            }
            Class::Constructor if header == Builtin::Int64.header() => {
                self.integer(object.fields()[0].word(), position);
            }
            Class::Constructor if header == Builtin::BigInt.header() => {
                self.parenthesise_if(integer::is_negative(object.fields()[0]) && position == Position::Argument);
                integer::write_decimal(object.fields()[0], self.text);
            }
            Class::Constructor => {
                self.parenthesise_if(position == Position::Argument);
                self.text(tables::constructor_name(header));
                self.in_order(fields(&object, header, Position::Argument).flat_map(|field| [Task::Text(b" "), field]));
            }
            Class::Tuple => {
                self.enclose(b"(", b")");
                self.in_order(
                    fields(&object, header, Position::Free).flat_map(|field| [Task::Text(b", "), field]).skip(1),
                );
            }
            Class::Record => {
                self.enclose(b"{ ", b" }");
                let named = tables::field_names(header).zip(fields(&object, header, Position::Free));
                let parts =
                    named.flat_map(|(name, field)| [Task::Text(b", "), Task::Text(name), Task::Text(b" = "), field]);
                self.in_order(parts.skip(1));
            }
        }
    }

    fn in_order(&mut self, tasks: impl Iterator<Item = Task>) {
        let start = self.tasks.len();
        tasks.for_each(|task| self.tasks.push(task));
        self.tasks[start..].reverse();
    }

    fn string(&mut self, bytes: &[u8]) {
        let hex = |digit: u8| b"0123456789abcdef"[usize::from(digit & 15)];
        self.text.push(b'"');
        for &byte in bytes {
            match byte {
                b'\n' => self.text(b"\\n"),
                b'\t' => self.text(b"\\t"),
                b'\r' => self.text(b"\\r"),
                b'\\' | b'"' => self.text(&[b'\\', byte]),
                0..32 | 127 => self.text(&[b'\\', b'x', hex(byte >> 4), hex(byte)]),
                _ => self.text.push(byte),
            }
        }
        self.text.push(b'"');
    }
}
