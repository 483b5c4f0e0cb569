//! Records whose shape the compiler did not know.

use core::cell::Cell;

use modc_abi::value::{self, Class, Header};

use super::super::value::Value;
use super::super::{Global, heap, tables};

const CACHE_BITS: u32 = 10;

/// The answer for a header and a field's hash. No object has the header zero.
#[derive(Clone, Copy)]
struct Answer {
    header: Header,
    hash: i64,
    index: Value,
}

static CACHE: Global<[Cell<Answer>; 1 << CACHE_BITS]> =
    Global([const { Cell::new(Answer { header: Header(0), hash: 0, index: Value::int(0) }) }; _]);

pub fn find_field(record: Value, hash: i64) -> Value {
    let Some(header) = record.header() else { return Value::int(-1) };
    let entry = &CACHE[((header.0 ^ hash as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - CACHE_BITS)) as usize];
    let answer = entry.get();
    if answer.header == header && answer.hash == hash { answer.index } else { look_up(header, hash, entry) }
}

#[cold]
#[inline(never)]
fn look_up(header: Header, hash: i64, entry: &Cell<Answer>) -> Value {
    let found = match header.class() {
        Class::Record => tables::field_names(header).position(|name| value::field_hash(name) == hash),
        _ => None,
    };
    let index = Value::int(found.map_or(-1, |index| index as i64));
    entry.set(Answer { header, hash, index });
    index
}

pub fn replace(record: Value, replaced: i64, value: Value) -> Value {
    let Some(header) = record.header() else { return record };
    let field = |roots: &[Value], index| if index == replaced as usize { roots[1] } else { roots[0].fields()[index] };
    heap::object(header, &mut [record, value], field)
}
