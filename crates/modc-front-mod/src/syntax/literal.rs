//! The values of literals.

use modc_plugin::Constant;
use modc_plugin::limits::{MAX_INT, MIN_INT};
use modc_source::report::{Report, quote};

use super::Span;

/// `text` is the number without its sign.
pub(super) fn number(text: &str, negative: bool, span: Span, report: &mut Report) -> Constant {
    let plain = text.replace('_', "");
    let (digits, radix) = match plain.strip_prefix("0x").or_else(|| plain.strip_prefix("0X")) {
        Some(digits) => (digits, 16),
        None => (plain.as_str(), 10),
    };
    if !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix)) {
        let value = i64::from_str_radix(digits, radix).map(|value| if negative { -value } else { value });
        if let Ok(value @ MIN_INT..=MAX_INT) = value {
            return Constant::Int(value);
        }
        report
            .error(span, format!("the integer {} is out of range", quote(text)))
            .help(format!("integers have 63 bits, and go from {MIN_INT} to {MAX_INT}"));
    } else if let Ok(value) = plain.parse::<f64>() {
        if value.is_finite() {
            return Constant::Float(if negative { -value } else { value });
        }
        report
            .error(span, format!("the float {} is out of range", quote(text)))
            .help(format!("the largest is {:?}", f64::MAX));
    } else {
        report
            .error(span, format!("{} is not a number", quote(text)))
            .help("numbers look like `42`, `1_000`, `0xff`, `1.5` or `2e-3`");
    }
    Constant::Int(0)
}

/// `text` has its quotes.
pub(super) fn string(text: &str, span: Span, report: &mut Report) -> Constant {
    Constant::String(unescape(&text[1..text.len() - 1], span.start + 1, report))
}

/// `text` has its opening quote, and perhaps its closing one.
pub(super) fn character(text: &str, span: Span, report: &mut Report) -> Constant {
    let Some(inside) = text[1..].strip_suffix('\'') else {
        report.error(span.start..span.start + 1, "this character is never closed").help("end it with `'`");
        return Constant::Int(0);
    };
    let errors = report.errors();
    match unescape(inside, span.start + 1, report)[..] {
        [byte] => return Constant::Int(byte.into()),
        _ if report.errors() > errors => {}
        _ => {
            report.error(span, "a character is exactly one byte").help("a string goes between double quotes");
        }
    }
    Constant::Int(0)
}

fn unescape(text: &str, offset: usize, report: &mut Report) -> Vec<u8> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    let (mut bytes, mut at) = (Vec::with_capacity(text.len()), 0);
    loop {
        let (byte, length) = match text.as_bytes()[at..] {
            [] => return bytes,
            [b'\\', b'n', ..] | [b'\r', b'\n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', byte @ (b'\\' | b'"' | b'\''), ..] => (byte, 2),
            [b'\\', b'x', high, low, ..] if let (Some(high), Some(low)) = (digit(high), digit(low)) => {
                (high << 4 | low, 4)
            }
            [b'\\', ..] => {
                let length = text[at..].chars().take(2).map(char::len_utf8).sum();
                report
                    .error(
                        offset + at..offset + at + length,
                        format!("unknown escape {}", quote(&text[at..at + length])),
                    )
                    .help(
                        r#"the escapes are `\n`, `\t`, `\r`, `\\`, `\"`, `\'`, and `\x` with two hexadecimal digits"#,
                    );
                (b'?', length)
            }
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        at += length;
    }
}
