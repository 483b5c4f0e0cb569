//! Writes numbers, characters and strings as their literals.

use num_bigint::{BigInt, Sign};

use super::Datum;
use crate::types::{Base, Class};

const LONGEST_STRING: usize = 2000;

/// `None` if it is of no such type.
pub(super) fn literal(base: Base, datum: &Datum) -> Option<String> {
    let bits = match *datum {
        Datum::Int(number) => number as u64,
        Datum::Bits(bits) => bits,
        Datum::Bytes(ref bytes, length) => return of_bytes(base, bytes, length),
        _ => return None,
    };
    let unused = 64 - base.bits().unwrap_or(64);
    Some(match base {
        Base::Real => real(f64::from_bits(bits), 12),
        Base::Real32 => real(f32::from_bits(bits as u32).into(), 7),
        Base::Pointer => format!("0wx{bits:X}"),
        _ if Class::INTEGERS.contains(base) => ((bits << unused) as i64 >> unused).to_string().replace('-', "~"),
        _ if Class::WORDS.contains(base) => format!("0wx{:X}", bits << unused >> unused),
        _ if Class::CHARS.contains(base) => format!("#\"{}\"", escaped(bits as u32)),
        _ => return None,
    })
}

fn of_bytes(base: Base, bytes: &[u8], length: usize) -> Option<String> {
    let codes: Vec<u32> = match base {
        Base::String => bytes.iter().map(|&byte| byte.into()).collect(),
        Base::WideString => bytes.as_chunks().0.iter().map(|&code| u32::from_be_bytes(code)).collect(),
        Base::IntInf if bytes.len() == length => {
            let (sign, magnitude) = bytes.split_first_chunk::<8>()?;
            let number = BigInt::from_bytes_le(if sign[0] == 0 { Sign::Plus } else { Sign::Minus }, magnitude);
            return Some(number.to_string().replace('-', "~"));
        }
        _ => return None,
    };
    let text: String = codes.iter().take(LONGEST_STRING).map(|&code| escaped(code)).collect();
    Some(format!("\"{text}\"{}", if codes.len() > LONGEST_STRING { "..." } else { "" }))
}

/// With at most so many digits, as `Real.toString` has.
fn real(number: f64, digits: usize) -> String {
    let rounded: f64 = format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    format!("{rounded:?}").replace('-', "~").replace('e', "E").replace("NaN", "nan")
}

fn escaped(code: u32) -> String {
    match code {
        7..=13 => format!("\\{}", char::from(b"abtnvfr"[code as usize - 7])),
        0..32 => format!("\\^{}", char::from(code as u8 + 64)),
        34 | 92 => format!("\\{}", char::from(code as u8)),
        32..127 => char::from(code as u8).into(),
        127..256 => format!("\\{code}"),
        256..0x10000 => format!("\\u{code:04X}"),
        _ => format!("\\U{code:08X}"),
    }
}
