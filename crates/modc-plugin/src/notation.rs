//! What the types of a language say about showing the argument of an uncaught exception.

use modc_abi::argument::{CHAR, CONTAINER, INT, REAL, RECORD, WORD};
use modc_abi::bytes::put_text;

/// How to show a value whose representation does not tell. See [`Builder::show_argument`](crate::Builder::show_argument).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// By the value alone, which suits strings, booleans and constructors.
    Any,
    /// An integer, or a machine value of so many bits, with a sign.
    Int(u8),
    /// The same without a sign, in hexadecimal.
    Word(u8),
    /// An integer of any size.
    BigInt,
    /// A float of so many bits.
    Real(u8),
    /// An integer that is the code of a byte.
    Char,
    /// A list or an option of this.
    Container(Box<Notation>),
    /// A tuple, with a label for each field. Without labels, they are all empty.
    Record(Vec<(String, Notation)>),
}

impl Notation {
    pub(crate) fn encode(&self) -> Vec<u8> {
        let texts = |letter: u8, parts: &mut dyn Iterator<Item = Vec<u8>>| {
            let mut bytes = vec![letter];
            parts.for_each(|part| put_text(&mut bytes, &part));
            bytes
        };
        match self {
            Notation::Any => Vec::new(),
            Notation::Int(bits) => vec![INT, *bits],
            Notation::BigInt => vec![INT, 0],
            Notation::Word(bits) => vec![WORD, *bits],
            Notation::Real(bits) => vec![REAL, *bits],
            Notation::Char => vec![CHAR],
            Notation::Container(element) => texts(CONTAINER, &mut std::iter::once(element.encode())),
            Notation::Record(fields) => {
                texts(RECORD, &mut fields.iter().flat_map(|(label, field)| [label.as_bytes().to_vec(), field.encode()]))
            }
        }
    }
}
