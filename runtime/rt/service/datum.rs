//! Copies the start of an uncaught exception, for its [report](modc_abi::argument).

use alloc::vec::Vec;

use modc_abi::argument::{Datum, MAX_DEPTH, MAX_ELEMENTS, MAX_VALUES, spelling};
use modc_abi::value::{self, Builtin, Class};

use super::super::tables;
use super::super::value::Value;

pub fn of(value: Value) -> Datum {
    copy(value, 0, &mut { MAX_VALUES })
}

/// That of a built-in constructor.
fn name_of(value: Value) -> Option<&'static [u8]> {
    let is_its =
        |it: &Builtin| if it.fields() == 0 { value.word() == it.word() } else { value.header() == Some(it.header()) };
    Builtin::ALL.into_iter().find(is_its).map(|builtin| spelling(builtin).as_bytes())
}

fn copy(value: Value, depth: usize, budget: &mut usize) -> Datum {
    *budget = budget.saturating_sub(1);
    let Some(header) = value.header() else {
        return match value.word() {
            word if value::is_int(word) => Datum::Int(value.to_int()),
            word if let Some((_, bits)) = value::as_narrow(word) => Datum::Bits(bits),
            value::FALSE => Datum::name("false"),
            value::TRUE => Datum::name("true"),
            value::UNIT => Datum::name("()"),
            word => Datum::Name(name_of(value).unwrap_or_else(|| tables::immediate_name(word)).into()),
        };
    };
    let is_cut = depth == MAX_DEPTH || *budget == 0;
    let mut inner = |field: Value| copy(field, depth + 1, budget);
    let (fields, bits) = (value.fields().iter().copied().enumerate(), |field: Value| field.word() as u64);
    match header.class() {
        Class::Closure => Datum::name("fn"),
        Class::Ref => Datum::name("<ref>"),
        Class::Mutable => Datum::name("<mutable>"),
        Class::Array | Class::Packed | Class::Vector | Class::Frames | Class::Bytes => Datum::name("<sequence>"),
        Class::Box => Datum::Bits(bits(value.fields()[0])),
        Class::String => Datum::Bytes(value.bytes().into()),
        _ if is_cut => Datum::name("..."),
        Class::Cons => {
            let mut cells = core::iter::successors(value.as_cons(), |(_, tail)| tail.as_cons());
            let mut elements: Vec<_> = cells.by_ref().take(MAX_ELEMENTS).map(|(head, _)| inner(head)).collect();
            elements.extend(cells.next().map(|_| Datum::name("...")));
            Datum::List(elements)
        }
        Class::Tuple | Class::Record => Datum::Tuple(
            fields.map(|(at, it)| if header.is_raw(at) { Datum::Bits(bits(it)) } else { inner(it) }).collect(),
        ),
        Class::Constructor => Datum::Constructor {
            name: name_of(value).unwrap_or_else(|| tables::constructor_name(header)).into(),
            header: header.with_raw(0).0,
            fields: value.children().map(|(_, field)| inner(field)).collect(),
            raw: fields.filter(|(index, _)| header.is_raw(*index)).map(|(_, field)| bits(field)).collect(),
        },
    }
}
