//! Equality, hashes and sizes of values of any type, functions included.

use alloc::collections::BTreeSet;
use alloc::vec;

use modc_abi::value::{Class, Header};

use super::super::value::Value;

/// [`modc_abi::service::Service::Same`]
pub fn same(left: Value, right: Value) -> bool {
    let is_box = |value: Value| value.header() == Some(Header::BOX);
    left == right || is_box(left) && is_box(right) && left.fields() == right.fields()
}

#[derive(Clone, Copy)]
enum Field {
    Bits(i64),
    Value(Value),
}

/// A tuple holds a float in a box or in place, as the code that made it chose. These two functions hide the difference.
fn fields(value: &Value, header: Header) -> impl Iterator<Item = Field> {
    value.fields().iter().enumerate().map(move |(index, &field)| match field {
        _ if header.is_raw(index) => Field::Bits(field.word()),
        _ if field.header() == Some(Header::BOX) => Field::Bits(field.fields()[0].word()),
        _ => Field::Value(field),
    })
}

fn shape(header: Header) -> Header {
    if header.has_unboxed() { Header::tuple(header.fields()) } else { header }
}

/// [`modc_abi::service::Service::Equivalent`]
pub fn equivalent(left: Value, right: Value) -> bool {
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        let is_equal = match left.header().zip(right.header()) {
            _ if left == right => true,
            Some((a, b)) if shape(a) == shape(b) => match a.class() {
                Class::Ref | Class::Mutable | Class::Array | Class::Bytes | Class::Closure | Class::Frames => false,
                Class::String => left.bytes() == right.bytes(),
                Class::Packed => a.is_packed_vector() && left.packed_bytes() == right.packed_bytes(),
                Class::Vector => {
                    pending.extend(left.elements().iter().copied().zip(right.elements().iter().copied()));
                    true
                }
                _ => fields(&left, a).zip(fields(&right, b)).all(|pair| match pair {
                    (Field::Bits(a), Field::Bits(b)) => a == b,
                    (Field::Value(a), Field::Value(b)) => {
                        pending.push((a, b));
                        true
                    }
                    _ => false,
                }),
            },
            _ => false,
        };
        if !is_equal {
            return false;
        }
    }
    true
}

/// [`modc_abi::service::Service::Hash`]
pub fn hash(mut value: Value) -> u32 {
    let (mut hash, mut pending) = (0_u64, vec![]);
    let mut add = |word: u64| hash = (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    loop {
        match value.header().map(|header| (header, header.class())) {
            None => add(value.word() as u64),
            // These are equal only to themselves, and their addresses change.
            Some((_, Class::Ref | Class::Mutable | Class::Closure)) => add(1),
            Some((header, Class::String)) => {
                add(header.length() as u64);
                value.string_words().iter().for_each(|word| add(*word));
            }
            Some((header, Class::Vector)) => {
                add(header.length() as u64);
                pending.extend(value.elements());
            }
            Some((header, _)) if header.is_sequence() => {
                add(header.length() as u64);
                if header.is_packed_vector() {
                    value.packed_bytes().iter().for_each(|byte| add((*byte).into()));
                }
            }
            Some((header, _)) => {
                add(shape(header).0);
                fields(&value, header).for_each(|field| match field {
                    Field::Bits(bits) => add(bits as u64),
                    Field::Value(value) => pending.push(value),
                });
            }
        }
        match pending.pop() {
            Some(next) => value = next,
            None => return (hash >> 32) as u32,
        }
    }
}

/// [`modc_abi::service::Service::Size`]
pub fn size(value: Value) -> usize {
    let (mut bytes, mut seen, mut pending) = (0, BTreeSet::new(), vec![value]);
    while let Some(value) = pending.pop() {
        if value.header().is_some() && seen.insert(value.word()) {
            bytes += value.size();
            pending.extend(value.children().map(|(_, child)| child).filter(|child| child.header().is_some()));
        }
    }
    bytes
}
