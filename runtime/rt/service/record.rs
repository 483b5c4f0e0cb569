//! Records whose shape the compiler did not know.

use alloc::boxed::Box;
use core::cell::{Cell, OnceCell};

use modc_abi::value::{self, Class, Header};

use super::super::global::Global;
use super::super::value::Value;
use super::super::{heap, tables};

const CACHE_BITS: u32 = 10;

/// The answer for a header and a field's hash. No object has the header zero.
#[derive(Clone, Copy)]
struct Answer {
    header: Header,
    hash: i64,
    index: Value,
}

globals! {
    /// Made at the first use.
    static CACHE: OnceCell<Box<[Cell<Answer>; 1 << CACHE_BITS]>> = OnceCell::new();
}

#[inline(always)]
fn bucket(header: Header, hash: i64) -> usize {
    ((header.0 ^ hash as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - CACHE_BITS)) as usize
}

pub fn find_field(record: Value, hash: i64) -> Value {
    let Some(header) = record.header() else { return Value::int(-1) };
    match CACHE.get().map(|cache| cache[bucket(header, hash)].get()) {
        Some(answer) if answer.header == header && answer.hash == hash => answer.index,
        _ => look_up(header, hash),
    }
}

#[cold]
#[inline(never)]
fn look_up(header: Header, hash: i64) -> Value {
    const BLANK: Answer = Answer { header: Header(0), hash: 0, index: Value::int(0) };
    let cache = CACHE.get_or_init(|| Box::new([const { Cell::new(BLANK) }; _]));
    let found = match header.class() {
        Class::Record => tables::field_names(header).position(|name| value::field_hash(name) == hash),
        _ => None,
    };
    let index = Value::int(found.map_or(-1, |index| index as i64));
    cache[bucket(header, hash)].set(Answer { header, hash, index });
    index
}

pub fn replace(record: Value, replaced: i64, value: Value) -> Value {
    let Some(header) = record.header() else { return record };
    let field = |roots: &[Value], index| if index == replaced as usize { roots[1] } else { roots[0].fields()[index] };
    heap::object(header, &mut [record, value], field)
}
