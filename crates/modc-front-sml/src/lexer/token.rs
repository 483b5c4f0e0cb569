//! The tokens.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

/// Bytes of the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Range<usize> {
        span.range()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Literal {
    Int(BigInt),
    Word(BigInt),
    /// Each is the nearest to the digits. Narrowing the first would round them twice.
    Real(f64, f32),
    Char(u32),
    String(Arc<[u8]>),
    /// A string with a character above 255.
    WideString(Arc<[u32]>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// An index among the file's names or, for a literal, among its literals.
    pub value: u32,
}

macro_rules! kinds {
    ($($word:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            /// An alphanumeric identifier.
            Name,
            /// A symbolic identifier other than `*` and `=`.
            Symbol,
            /// An identifier with structures before it.
            Long,
            TypeVariable,
            Literal,
            /// A keyword of MLton's that begins with an underscore.
            Extension,
            /// What the lexer has reported.
            Invalid,
            EndOfFile,
            $($word,)*
        }

        impl Kind {
            pub fn reserved(text: &str) -> Option<Kind> {
                match text {
                    $($text => Some(Kind::$word),)*
                    _ => None,
                }
            }

            /// Empty unless it is reserved.
            pub fn text(self) -> &'static str {
                match self {
                    $(Kind::$word => $text,)*
                    _ => "",
                }
            }
        }
    };
}

kinds! {
    Abstype "abstype" And "and" AndAlso "andalso" As "as" Case "case" Datatype "datatype" Do "do" Else "else" End "end"
    Eqtype "eqtype" Exception "exception" Fn "fn" Fun "fun" Functor "functor" Handle "handle" If "if" In "in"
    Include "include" Infix "infix" Infixr "infixr" Let "let" Local "local" Nonfix "nonfix" Of "of" Op "op" Open "open"
    OrElse "orelse" Raise "raise" Rec "rec" Sharing "sharing" Sig "sig" Signature "signature" Struct "struct"
    Structure "structure" Then "then" Type "type" Val "val" Where "where" While "while" With "with" Withtype "withtype"
    OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}" Comma "," Colon ":"
    Seal ":>" Semicolon ";" Ellipsis "..." Underscore "_" Bar "|" Equals "=" DoubleArrow "=>" Arrow "->" Hash "#"
    Star "*" OpenVector "#[" Overload "_overload"
}

impl Kind {
    /// Whether it is a short identifier that can be bound to a value.
    pub fn is_identifier(self) -> bool {
        matches!(self, Kind::Name | Kind::Symbol | Kind::Star)
    }

    /// Whether it is a short identifier that can stand for a value.
    pub fn is_value(self) -> bool {
        self.is_identifier() || self == Kind::Equals
    }

    /// Whether it begins a declaration or a specification. `do` is left out, as it also continues a `while`.
    pub fn begins_declaration(self) -> bool {
        use Kind::*;
        matches!(self, Val | Fun | Type | Datatype | Abstype | Exception | Local | Open | Infix | Infixr | Nonfix)
            || matches!(self, Structure | Signature | Functor | Eqtype | Include | Sharing | Overload)
    }

    /// Whether it begins an expression that reaches as far to the right as it can.
    pub fn begins_open_expression(self) -> bool {
        matches!(self, Kind::Fn | Kind::Case | Kind::If | Kind::While | Kind::Raise)
    }
}

pub(crate) fn begins_atom(kind: Kind) -> bool {
    use Kind::*;
    kind.is_value()
        || matches!(
            kind,
            Long | Literal | Op | Hash | Let | OpenParen | OpenBracket | OpenVector | OpenBrace | Extension
        )
}

pub(crate) fn begins_expression(kind: Kind) -> bool {
    begins_atom(kind) || kind.begins_open_expression()
}
