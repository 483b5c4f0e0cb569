//! The argument of an uncaught exception, in the notation of Standard ML.
//!
//! Values do not tell a character from an integer, or a record from a tuple. So a module that applies a constructor
//! gives it a *format*, which has what the types say. The runtime and the interpreter each copy the start of the value to a
//! [`Datum`], and share the rest.
//!
//! A format is a text and then the argument's type. The text has a byte for each field of the argument: how many
//! raw words it takes, or zero for one tagged word. A type is a letter, and what the comment of that says.

use alloc::vec::Vec;
use core::fmt::{self, Write};

use super::bytes::Reader;
use super::value::Builtin;

/// With its width in bits, which is zero for a [big](super::service::Service::BigAdd) integer.
pub const INT: u8 = b'i';
/// Each of these two with its width.
pub const WORD: u8 = b'w';
pub const REAL: u8 = b'r';
pub const CHAR: u8 = b'c';
/// With the element's type as a text. It is a list, or an option.
pub const CONTAINER: u8 = b'l';
/// With two texts for each field: its label, which is empty in a tuple, and its type.
pub const RECORD: u8 = b'{';

/// How many values are copied, and how many elements of one list.
pub const MAX_VALUES: usize = 200;
pub const MAX_ELEMENTS: usize = 20;
pub const MAX_DEPTH: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    Int(i64),
    /// Of a machine value.
    Bits(u64),
    Bytes(Vec<u8>),
    /// A constructor without an argument, or a word for what cannot be shown.
    Name(Vec<u8>),
    Tuple(Vec<Datum>),
    List(Vec<Datum>),
    /// The raw words are not among the fields.
    Constructor {
        name: Vec<u8>,
        header: u64,
        fields: Vec<Datum>,
        raw: Vec<u64>,
    },
}

/// What Standard ML calls a built-in constructor.
pub fn spelling(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::None => "NONE",
        Builtin::Some => "SOME",
        Builtin::Failure => "Fail",
        Builtin::DivideByZero => "Div",
        Builtin::OutOfBounds => "Subscript",
        _ => builtin.name(),
    }
}

impl Datum {
    pub fn name(name: &str) -> Datum {
        Datum::Name(name.into())
    }

    /// What is to follow the first line of the report of this exception: its argument, if the line ends in its bare name.
    /// `format` gives that of the constructor with a header.
    pub fn argument_after<'a>(&self, line: &[u8], format: &dyn Fn(u64) -> Option<&'a [u8]>) -> Vec<u8> {
        let mut writer = ArgumentWriter { text: Vec::new(), format };
        if let Datum::Constructor { name, header, .. } = self
            && line.strip_suffix(&name[..]).is_some_and(|start| start.ends_with(b" "))
            && format(*header).is_some()
        {
            writer.write(self, &[], false);
            writer.text.drain(..name.len());
        }
        writer.text
    }
}

struct ArgumentWriter<'a, 'f> {
    text: Vec<u8>,
    format: &'f dyn Fn(u64) -> Option<&'a [u8]>,
}

impl ArgumentWriter<'_, '_> {
    fn put(&mut self, text: &[u8]) {
        self.text.extend_from_slice(text);
    }

    /// Where the type is empty or does not fit, it goes by the value alone.
    fn write(&mut self, datum: &Datum, ty: &[u8], is_argument: bool) {
        let inner = if let [CONTAINER, rest @ ..] = ty { Reader(rest).text().unwrap_or_default() } else { &[] };
        match (datum, ty) {
            (&Datum::Int(code @ 0..256), [CHAR]) => {
                self.put(b"#");
                self.string(&[code as u8]);
            }
            (&Datum::Int(number), &[WORD, bits]) => self.word(number as u64, bits),
            (&Datum::Bits(word), &[WORD, bits]) => self.word(word, bits),
            (&Datum::Int(number), _) => self.integer(number < 0, &mut [number.unsigned_abs()]),
            (&Datum::Bits(word), &[INT, bits @ 1..=64]) => {
                self.write(&Datum::Int((word << (64 - bits)) as i64 >> (64 - bits)), &[], false);
            }
            (&Datum::Bits(word), [REAL, 32]) => _ = write!(self, "{:?}", f32::from_bits(word as u32)),
            (&Datum::Bits(word), [REAL, _]) => _ = write!(self, "{:?}", f64::from_bits(word)),
            (Datum::Bits(_), _) => self.put(b"_"),
            (Datum::Bytes(bytes), [INT, 0]) => {
                let mut words: Vec<u64> = bytes.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word)).collect();
                match words.split_first_mut().filter(|(_, magnitude)| magnitude.len() <= MAX_ELEMENTS) {
                    Some((sign, magnitude)) => self.integer(*sign != 0, magnitude),
                    None => self.put(b"..."),
                }
            }
            (Datum::Bytes(bytes), _) => self.string(bytes),
            (Datum::Name(name), _) => self.put(name),
            (Datum::Tuple(fields), _) => self.record(fields, ty),
            (Datum::List(elements), _) => {
                self.put(b"[");
                for (index, element) in elements.iter().enumerate() {
                    self.put(if index > 0 { b", " } else { b"" });
                    self.write(element, inner, false);
                }
                self.put(b"]");
            }
            (Datum::Constructor { name, header, fields, raw }, _) => {
                self.put(if is_argument { b"(" } else { b"" });
                self.put(name);
                self.put(b" ");
                let mut format = Reader((self.format)(*header).unwrap_or_default());
                let (fields, ty) = match format.text() {
                    Some(layout) => (in_order(layout, fields, raw), format.0),
                    None if raw.is_empty() => (fields.clone(), inner),
                    None => (Vec::from([Datum::name("_")]), inner),
                };
                if let [only] = &fields[..] {
                    self.write(only, ty, true)
                } else {
                    self.record(&fields, ty)
                }
                self.put(if is_argument { b")" } else { b"" });
            }
        }
    }

    fn record(&mut self, fields: &[Datum], ty: &[u8]) {
        let mut types = Reader(ty.strip_prefix(&[RECORD]).unwrap_or_default());
        let has_labels = { types }.text().is_some_and(|label| !label.is_empty());
        self.put(if has_labels { b"{" } else { b"(" });
        for (index, field) in fields.iter().enumerate() {
            let [label, ty] = [(); 2].map(|()| types.text().unwrap_or_default());
            self.put(if index > 0 { b", " } else { b"" });
            self.put(label);
            self.put(if has_labels { b" = " } else { b"" });
            self.write(field, ty, false);
        }
        self.put(if has_labels { b"}" } else { b")" });
    }

    fn word(&mut self, word: u64, bits: u8) {
        let word = word & u64::MAX >> (64 - bits.clamp(1, 64));
        self.put(b"0wx");
        (0..=word.checked_ilog2().unwrap_or(0) / 4).rev().for_each(|at| self.digit(word >> (4 * at) & 15));
    }

    fn digit(&mut self, digit: u64) {
        self.text.push(b"0123456789ABCDEF"[digit as usize]);
    }

    /// The least word of the magnitude comes first.
    fn integer(&mut self, is_negative: bool, magnitude: &mut [u64]) {
        self.put(if is_negative { b"~" } else { b"" });
        let start = self.text.len();
        while self.text.len() == start || magnitude.iter().any(|&word| word != 0) {
            let mut rest = 0;
            for word in magnitude.iter_mut().rev() {
                let high = rest << 32 | *word >> 32;
                let low = (high % 10) << 32 | *word & 0xffff_ffff;
                (*word, rest) = ((high / 10) << 32 | (low / 10), low % 10);
            }
            self.digit(rest);
        }
        self.text[start..].reverse();
    }

    /// Bytes above ASCII stay as they are, so that a message in UTF-8 can be read.
    fn string(&mut self, bytes: &[u8]) {
        self.put(b"\"");
        for &byte in bytes {
            match byte {
                b'\n' => self.put(b"\\n"),
                b'\t' => self.put(b"\\t"),
                b'\\' | b'"' => self.put(&[b'\\', byte]),
                0..32 => self.put(&[b'\\', b'^', byte + 64]),
                127.. if byte == 127 || bytes.len() == 1 => {
                    self.put(b"\\");
                    self.integer(false, &mut [byte.into()]);
                }
                _ => self.put(&[byte]),
            }
        }
        self.put(b"\"");
    }
}

/// For floats.
impl Write for ArgumentWriter<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let letter = |byte: u8| match byte {
            b'-' => b'~',
            b'e' => b'E',
            _ => byte.to_ascii_lowercase(),
        };
        self.text.extend(text.bytes().map(letter));
        Ok(())
    }
}

/// The fields of an argument. An exception that is declared inside an expression has one more, which is left out.
fn in_order(layout: &[u8], fields: &[Datum], raw: &[u64]) -> Vec<Datum> {
    let (is_split, mut fields, mut raw) =
        (!raw.is_empty(), fields.iter().cloned(), raw.iter().copied().map(Datum::Bits));
    let field = |&words: &u8| match words {
        1 if is_split => raw.next(),
        2.. if is_split => Some(Datum::Tuple(raw.by_ref().take(words.into()).collect())),
        _ => fields.next(),
    };
    layout.iter().map_while(field).collect()
}
