//! Packed arrays, for code that does not know the type of their elements.
//!
//! A value tells only its width, and that is all that a packing needs.

use modc_abi::packing::{MAX_COLUMNS, Packing};
use modc_abi::value::{self, Class, Header};

use super::super::heap;
use super::super::value::Value;

/// By the bytes of a word that an element leaves unused, the factor that repeats it throughout the word.
const REPEATED: [u64; 8] = [1, 0, 0, 0, 0x1_0000_0001, 0, 0x1_0001_0001_0001, 0x101_0101_0101_0101];

/// The width and the bits of each column of an element.
struct Element {
    columns: [(usize, u64); MAX_COLUMNS],
    count: usize,
}

impl Element {
    /// `None` unless it is a machine value, or a tuple of them that can be packed.
    fn of(element: Value) -> Option<Element> {
        let mut row = Element { columns: [(0, 0); MAX_COLUMNS], count: 1 };
        let Some(header) = element.header().filter(|header| header.class() == Class::Tuple) else {
            row.columns[0] = machine(element)?;
            return Some(row);
        };
        row.count = Some(header.fields()).filter(|count| (2..=MAX_COLUMNS).contains(count))?;
        for (index, &field) in element.fields().iter().enumerate() {
            row.columns[index] = if header.is_raw(index) { (8, field.word() as u64) } else { machine(field)? };
        }
        Some(row)
    }

    fn bits(&self) -> [u64; MAX_COLUMNS] {
        self.columns.map(|(_, bits)| bits)
    }
}

fn machine(value: Value) -> Option<(usize, u64)> {
    match value.header() {
        Some(Header::BOX) => Some((8, value.fields()[0].word() as u64)),
        _ => value::as_narrow(value.word()),
    }
}

/// [`modc_abi::service::Service::TypedArray`]
pub fn typed_array(length: usize, element: Value, is_vector: bool) -> Value {
    let Some(row) = Element::of(element) else {
        return if is_vector { heap::vector(length) } else { heap::array(length, element) };
    };
    let packing = Packing::new(row.columns[..row.count].iter().map(|(width, _)| *width));
    filled(Header::packed(packing, is_vector).with_length(length), &row.bits())
}

/// An array in which each element has these columns. The padding is zeros, so equal vectors have equal bytes.
pub fn filled(header: Header, columns: &[u64]) -> Value {
    if header.packing().count() == 1 {
        // Many are short, so these call no routine of C's. The code that makes a vector sets every element.
        let unused = 64 - 8 * header.packing().stride() as u32;
        let word = (columns[0] & u64::MAX >> unused) * REPEATED[unused as usize / 8];
        return heap::packed(header, |words| {
            if !header.is_packed_vector() {
                words.fill(word)
            }
        });
    }
    let (mut element, stride) = ([0; 8 * MAX_COLUMNS], header.packing().stride());
    write(&mut element, header.packing(), columns);
    heap::packed(header, |words| {
        // SAFETY: any word is eight bytes.
        let (_, bytes, _) = unsafe { words.align_to_mut::<u8>() };
        if element[..stride].iter().all(|byte| *byte == element[0]) {
            return bytes.fill(element[0]);
        }
        // Doubles the part that is filled.
        let mut done = stride.min(bytes.len());
        bytes[..done].copy_from_slice(&element[..done]);
        while done < bytes.len() {
            let count = done.min(bytes.len() - done);
            bytes.copy_within(..count, done);
            done += count;
        }
    })
}

#[inline(always)]
fn write(element: &mut [u8], packing: Packing, columns: &[u64]) {
    for ((offset, width), bits) in packing.columns().zip(columns) {
        match width {
            8 => element[offset..offset + 8].copy_from_slice(&bits.to_le_bytes()),
            _ => element[offset..offset + width].iter_mut().zip(bits.to_le_bytes()).for_each(|(to, from)| *to = from),
        }
    }
}

#[inline(always)]
fn read(column: &[u8]) -> u64 {
    column
        .try_into()
        .map_or_else(|_| column.iter().rfold(0, |bits, byte| bits << 8 | u64::from(*byte)), u64::from_le_bytes)
}

/// [`modc_abi::service::Service::PackedGet`]
pub fn get(array: Value, index: usize) -> Value {
    let Some(packing) = array.header().map(Header::packing) else { return array };
    let (start, mut roots) = (index * packing.stride(), [array; MAX_COLUMNS + 1]);
    for (column, (offset, width)) in packing.columns().enumerate() {
        let bits = read(&roots[0].packed_bytes()[start + offset..][..width]);
        let value = match width {
            8 => heap::boxed(bits, &mut roots[..=column]),
            _ => Value::plain(value::narrow(width, bits)),
        };
        roots[1 + column] = value;
    }
    match packing.count() {
        1 => roots[1],
        count => heap::object(Header::tuple(count), &mut roots[1..=count], |fields, index| fields[index]),
    }
}

/// [`modc_abi::service::Service::PackedSet`]
pub fn set(array: Value, index: usize, element: Value) {
    if let (Some(packing), Some(row)) = (array.header().map(Header::packing), Element::of(element)) {
        // SAFETY: nothing else looks at the array meanwhile.
        let bytes = unsafe { &mut *array.writable_packed_bytes() };
        write(&mut bytes[index * packing.stride()..], packing, &row.bits());
    }
}
