//! Copying between arrays and vectors.

use modc_abi::value::Class;

use super::super::heap::remembered;
use super::super::value::Value;

/// [`modc_abi::service::Service::CopyElements`]
///
/// The elements have one type, so two packed sequences whose columns are as wide hold them alike.
pub fn copy(source: Value, from: i64, target: Value, to: i64, count: i64) -> bool {
    let (Some(a), Some(b)) = (source.header(), target.header()) else { return false };
    let stride = match (a.class(), b.class()) {
        (Class::Array | Class::Vector, Class::Array | Class::Vector) => 8,
        (Class::Packed, Class::Packed) if a.packing() == b.packing() => a.packing().stride(),
        _ => return false,
    };
    if from | to | count < 0 || from + count > a.length() as i64 || to + count > b.length() as i64 {
        return false;
    }
    let (start, count) = ((target.contents() + stride * to as usize) as *mut u8, count as usize);
    // SAFETY: both ranges are within their sequences, and the copy allows them to overlap.
    unsafe {
        start.copy_from((source.contents() + stride * from as usize) as *const u8, stride * count);
        if b.holds_values() {
            remembered::add_range(start.cast(), count);
        }
    }
    true
}
