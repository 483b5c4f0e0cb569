//! The words of the text, and how a name is spelled as one.

use std::borrow::Cow;
use std::fmt::{self, Display};

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+|;[^\n]*")]
pub enum Token {
    /// The only reserved word, so that a file is cut into modules without being parsed.
    #[token("module")]
    Module,
    #[regex(r"[A-Za-z_](-?[A-Za-z0-9_'./#])*")]
    Word,
    #[regex(r#"%([A-Za-z0-9_](-?[A-Za-z0-9_'./#])*|"([^"\\\n]|\\.)*"(\.[0-9]+)?)"#)]
    Variable,
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    String,
    #[regex(r"-?[0-9]+|0x[0-9a-fA-F]+")]
    Integer,
    #[regex(r"-?[0-9]+(\.[0-9]+([eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)")]
    Float,
    #[regex(r"@[0-9]+:[0-9]+")]
    Place,
    #[regex(r"[(){},:=$*]|::|->")]
    Sign,
    Invalid,
    End,
}

/// The bytes that a string token stands for, unless it has an unknown escape.
pub fn unescape(token: &str) -> Option<Cow<'_, [u8]>> {
    let text = &token.as_bytes()[1..token.len() - 1];
    if !text.contains(&b'\\') {
        return Some(text.into());
    }
    let (mut bytes, mut rest) = (Vec::with_capacity(text.len()), text.iter().copied());
    while let Some(byte) = rest.next() {
        bytes.push(match if byte == b'\\' { Err(rest.next()?) } else { Ok(byte) } {
            Ok(plain) | Err(plain @ (b'\\' | b'"' | b'\'')) => plain,
            Err(b'n') => b'\n',
            Err(b't') => b'\t',
            Err(b'r') => b'\r',
            Err(b'x') => {
                let mut digit = || char::from(rest.next()?).to_digit(16);
                (digit()? << 4 | digit()?) as u8
            }
            Err(_) => return None,
        });
    }
    Some(bytes.into())
}

pub fn is_word(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Word)) && lexer.span() == (0..text.len())
}

pub fn string(bytes: &[u8]) -> impl Display {
    fmt::from_fn(move |f| write!(f, "\"{}\"", bytes.escape_ascii()))
}

/// A name as a word if it is one, and else as a string.
pub fn name(text: &str) -> impl Display {
    fmt::from_fn(move |f| if is_word(text) { f.write_str(text) } else { string(text.as_bytes()).fmt(f) })
}
