//! Makes equal immutable objects one, by pointing all fields at the first of each.
//!
//! Objects are visited after their children, so two are equal just if they have the same words. The nursery must be
//! empty: no field then gets a young value, and the write barrier has nothing to record.

use alloc::collections::BTreeMap;
use alloc::collections::btree_map::Entry;
use alloc::vec::Vec;

use modc_abi::value::{Class, POINTER_TAG};

use super::super::platform::image;
use super::super::value::Value;

/// Static objects cannot be written. A closure may hold a string or a vector that is still being filled.
fn is_visited(value: Value) -> bool {
    value.header().is_some_and(|header| header.class() != Class::Closure)
        && !image::addresses().contains(&(value.word() as usize))
}

pub fn share(roots: impl Iterator<Item = Value>) {
    let (mut stand_ins, mut by_words) = (BTreeMap::<i64, Value>::new(), BTreeMap::<&[u8], Value>::new());
    let mut pending: Vec<(Value, bool)> = roots.filter(|root| is_visited(*root)).map(|root| (root, false)).collect();
    while let Some((value, is_ready)) = pending.pop() {
        if !is_ready {
            if let Entry::Vacant(entry) = stand_ins.entry(value.word()) {
                entry.insert(value);
                pending.push((value, true));
                pending.extend(value.children().filter(|(_, it)| is_visited(*it)).map(|(_, child)| (child, false)));
            }
            continue;
        }
        let object = (value.word() - POINTER_TAG) as *mut Value;
        let changes = value.children().filter_map(|(index, child)| Some((index, *stand_ins.get(&child.word())?)));
        for (index, stand_in) in changes.collect::<Vec<_>>() {
            // SAFETY: the object is in the heap and has this field, and both values are old.
            unsafe { object.add(1 + index).write(stand_in) };
        }
        let Some(header) = value.header() else { continue };
        let bytes = match header.class() {
            Class::Ref | Class::Mutable | Class::Array | Class::Bytes | Class::Frames => continue,
            Class::Packed if header.is_packed_vector() => 8 + value.packed_bytes().len(),
            Class::Packed => continue,
            _ => value.size(),
        };
        // SAFETY: these are the object's header and contents, which are not written again.
        let words = unsafe { core::slice::from_raw_parts(object.cast(), bytes) };
        stand_ins.insert(value.word(), *by_words.entry(words).or_insert(value));
    }
}
