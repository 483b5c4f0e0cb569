//! The services on big integers.

use modc_abi::fault::Fault;
use modc_abi::value::{MAX_INT, MAX_LENGTH, MIN_INT};
use modc_ir::Service;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use crate::value::Value;

/// `None` if it is not one of them.
pub(crate) fn call(service: Service, a: &Value, b: &Value) -> Option<Result<Value, Fault>> {
    let result = match (service, a, b) {
        (Service::BigAdd, ..) => read(a) + read(b),
        (Service::BigSub, ..) => read(a) - read(b),
        (Service::BigMul, ..) => read(a) * read(b),
        (Service::BigQuot | Service::BigRem | Service::BigDiv | Service::BigMod, _, Value::Int(0)) => {
            return Some(Err(Fault::DivideByZero));
        }
        (Service::BigDiv, ..) => read(a).div_floor(&read(b)),
        (Service::BigMod, ..) => read(a).mod_floor(&read(b)),
        (Service::BigGcd, ..) => read(a).gcd(&read(b)),
        (Service::BigQuot, ..) => read(a) / read(b),
        (Service::BigRem, ..) => read(a) % read(b),
        (Service::BigAnd, ..) => read(a) & read(b),
        (Service::BigOr, ..) => read(a) | read(b),
        (Service::BigXor, ..) => read(a) ^ read(b),
        (Service::BigShift, Value::Int(0), _) => BigInt::ZERO,
        (Service::BigShift, _, Value::Int(count @ ..0)) => read(a) >> -count,
        (Service::BigShift, _, Value::Int(count @ ..=MAX_LENGTH)) => read(a) << count,
        (Service::BigShift, ..) => return Some(Err(Fault::Overflow)),
        (Service::BigCompare, ..) => BigInt::from(read(a).cmp(&read(b)) as i8),
        (Service::BigToDigits, _, &Value::Int(radix)) => {
            return Some(Ok(Value::string(read(a).magnitude().to_str_radix(radix as u32).to_uppercase())));
        }
        (Service::BigFromDigits, Value::String(digits), &Value::Int(radix)) => {
            BigInt::parse_bytes(&digits.read(), radix as u32)?
        }
        _ => return None,
    };
    Some(Ok(write(&result)))
}

pub(crate) fn read(value: &Value) -> BigInt {
    match value {
        Value::Int(n) => BigInt::from(*n),
        Value::String(text) => {
            BigInt::from_bytes_le(if text.read()[0] == 0 { Sign::Plus } else { Sign::Minus }, &text.read()[8..])
        }
        _ => panic!("a big integer was expected"),
    }
}

fn write(number: &BigInt) -> Value {
    if let Ok(small @ MIN_INT..=MAX_INT) = i64::try_from(number) {
        return Value::Int(small);
    }
    let words = [u64::from(number.sign() == Sign::Minus)].into_iter().chain(number.iter_u64_digits());
    Value::string(words.flat_map(u64::to_le_bytes).collect::<Vec<u8>>())
}
