//! m4's arithmetic, which is C's on 32 bits.

use crate::Result;

type Operation = fn(i32, i32) -> Option<i32>;

/// Each with its precedence. One that begins another comes after it.
const OPERATORS: [(&str, u8, Operation); 19] = [
    ("||", 1, |a, b| Some((a != 0 || b != 0).into())),
    ("&&", 2, |a, b| Some((a != 0 && b != 0).into())),
    ("|", 3, |a, b| Some(a | b)),
    ("^", 4, |a, b| Some(a ^ b)),
    ("&", 5, |a, b| Some(a & b)),
    ("==", 6, |a, b| Some((a == b).into())),
    ("!=", 6, |a, b| Some((a != b).into())),
    ("<<", 8, |a, b| Some(a.wrapping_shl(b as u32))),
    (">>", 8, |a, b| Some(a.wrapping_shr(b as u32))),
    ("<=", 7, |a, b| Some((a <= b).into())),
    (">=", 7, |a, b| Some((a >= b).into())),
    ("<", 7, |a, b| Some((a < b).into())),
    (">", 7, |a, b| Some((a > b).into())),
    ("+", 9, |a, b| Some(a.wrapping_add(b))),
    ("-", 9, |a, b| Some(a.wrapping_sub(b))),
    ("**", 11, |a, b| Some(a.wrapping_pow(b.try_into().ok()?))),
    ("*", 10, |a, b| Some(a.wrapping_mul(b))),
    ("/", 10, i32::checked_div),
    ("%", 10, i32::checked_rem),
];

/// An empty expression is zero.
pub fn evaluate(text: &[u8]) -> Result<i32> {
    let text = str::from_utf8(text)?;
    let mut rest = text.trim();
    let value = if rest.is_empty() { Some(0) } else { expression(&mut rest, 0).filter(|_| rest.is_empty()) };
    Ok(value.ok_or_else(|| format!("`{text}` has no value"))?)
}

/// With at least `width` digits. A radix of zero is ten.
pub fn format(number: i32, radix: i32, width: usize) -> Result<Vec<u8>> {
    let (sign, magnitude) = (if number < 0 { "-" } else { "" }, number.unsigned_abs());
    match radix {
        0 | 10 => Ok(format!("{sign}{magnitude:0width$}").into()),
        16 => Ok(format!("{sign}{magnitude:0width$x}").into()),
        _ => Err(format!("the radix {radix} is not supported").into()),
    }
}

fn skip(rest: &mut &str, token: &str) -> bool {
    rest.strip_prefix(token).map(|after| *rest = after.trim_start()).is_some()
}

/// Takes the operators whose precedence is above `floor`.
fn expression(rest: &mut &str, floor: u8) -> Option<i32> {
    let mut value = operand(rest)?;
    while let Some(&(token, precedence, operation)) = OPERATORS.iter().find(|(token, ..)| rest.starts_with(token))
        && precedence > floor
    {
        skip(rest, token);
        value = operation(value, expression(rest, precedence)?)?;
    }
    Some(value)
}

fn operand(rest: &mut &str) -> Option<i32> {
    match ["(", "+", "-", "~", "!"].into_iter().find(|token| skip(rest, token)) {
        Some("(") => expression(rest, 0).filter(|_| skip(rest, ")")),
        Some("+") => operand(rest),
        Some("-") => operand(rest).map(i32::wrapping_neg),
        Some("~") => operand(rest).map(|value| !value),
        Some(_) => operand(rest).map(|value| (value == 0).into()),
        None => {
            let numeral = rest.split(|it: char| !it.is_ascii_alphanumeric()).next()?;
            skip(rest, numeral);
            let (digits, radix) = match numeral.strip_prefix("0x") {
                Some(digits) => (digits, 16),
                None => (numeral, if numeral.starts_with('0') { 8 } else { 10 }),
            };
            u64::from_str_radix(digits, radix).ok().map(|value| value as i32)
        }
    }
}
