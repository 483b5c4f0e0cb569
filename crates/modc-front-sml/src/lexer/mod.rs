//! Cuts a file into tokens, each as long as it can be, and skips comments.
//!
//! The build script indexes the Basis Library with this module, so it uses nothing else of the crate.

mod extension;
mod literal;
mod stray;
pub(crate) mod token;

use modc_source::report::{Report, is_blank};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

pub(crate) use extension::Extension;
use token::{Kind, Literal, Span, Token};

const EXTENSIONS: [&str; 9] =
    ["prim", "import", "export", "address", "symbol", "const", "build_const", "command_line_const", "overload"];
/// Anywhere else, `_size` is a wildcard and a name.
const PLATFORM_EXTENSIONS: [&str; 3] = ["size", "field", "type"];

/// What a dialect changes in the tokens.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    pub line_comments: bool,
    pub extended_num_consts: bool,
    pub extended_text_consts: bool,
    /// Whether the [`PLATFORM_EXTENSIONS`] are keywords.
    pub asks_platform: bool,
}

#[derive(Default)]
pub(crate) struct Lexed {
    /// The last is [`Kind::EndOfFile`].
    pub tokens: Vec<Token>,
    pub names: Vec<SmolStr>,
    pub literals: Vec<Literal>,
    pub report: Report,
}

struct Lexer<'a> {
    source: &'a str,
    options: Options,
    position: usize,
    /// Where the line ends on which a string was last left open.
    open_string_end: Option<usize>,
    words: FxHashMap<&'a str, (Kind, u32)>,
    lexed: Lexed,
}

pub(crate) fn lex(source: &str, options: impl Into<Options>) -> Lexed {
    let (words, lexed) = Default::default();
    let mut lexer = Lexer { source, options: options.into(), position: 0, open_string_end: None, words, lexed };
    if u32::try_from(source.len()).is_ok() {
        lexer.run();
    } else {
        lexer.error(0, "this file is larger than 4 GB".to_owned(), None);
    }
    let end = lexer.lexed.tokens.last().map_or(0, |token| token.span.end);
    lexer.lexed.tokens.push(Token { kind: Kind::EndOfFile, span: Span { start: end, end }, value: 0 });
    lexer.lexed
}

pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn is_alphanumeric(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

fn is_symbolic(byte: u8) -> bool {
    matches!(byte, b'#'..=b'&' | b'<'..=b'@') || b"!*+-/:\\^`|~".contains(&byte)
}

impl<'a> Lexer<'a> {
    /// The byte so far ahead, or 0 past the end.
    fn byte(&self, ahead: usize) -> u8 {
        self.source.as_bytes().get(self.position + ahead).copied().unwrap_or(0)
    }

    fn rest(&self) -> &'a str {
        &self.source[self.position..]
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        self.position += self.source.as_bytes()[self.position..].iter().take_while(|&&byte| test(byte)).count();
    }

    /// Reports the text from `start` to here.
    fn error(&mut self, start: usize, message: String, help: Option<&str>) {
        self.lexed.report.error(start..self.position, message).maybe_help(help);
    }

    fn refuse(&mut self, extension: Extension, start: usize) {
        extension.refuse(start..self.position, &mut self.lexed.report);
    }

    fn run(&mut self) {
        self.position = self.source.len() - self.source.trim_start_matches('\u{feff}').len();
        if self.rest().starts_with("#!") {
            self.skip_while(|byte| byte != b'\n');
        }
        loop {
            self.skip_while(is_space);
            let start = self.position;
            if start == self.source.len() || self.lexed.report.is_full() {
                return;
            }
            if let Some((kind, value)) = self.token() {
                self.lexed.tokens.push(Token {
                    kind,
                    span: Span { start: start as u32, end: self.position as u32 },
                    value,
                });
            }
        }
    }

    fn token(&mut self) -> Option<(Kind, u32)> {
        let start = self.position;
        let kind = match (self.byte(0), self.byte(1)) {
            (b'a'..=b'z' | b'A'..=b'Z', _) => return Some(self.identifier()),
            (b'(', b'*') => return self.comment(),
            (b'0'..=b'9', _) | (b'~', b'0'..=b'9') => return Some(self.literal(Self::number)),
            (b'"', _) => return Some(self.literal(Self::string)),
            (b'#', b'"') => return Some(self.literal(Self::character)),
            (b'\'', _) => {
                self.skip_while(is_alphanumeric);
                return Some(self.word(start, Kind::TypeVariable));
            }
            (b'_', b'a'..=b'z') if let Some(length) = self.extension() => {
                self.position += length;
                Kind::reserved(&self.source[start..=self.position]).unwrap_or(Kind::Extension)
            }
            (b'.', b'.') if self.byte(2) == b'.' => {
                self.position += 2;
                Kind::Ellipsis
            }
            (b'#', b'[') => {
                self.position += 1;
                Kind::OpenVector
            }
            (b'(', _) => Kind::OpenParen,
            (b')', _) => Kind::CloseParen,
            (b'[', _) => Kind::OpenBracket,
            (b']', _) => Kind::CloseBracket,
            (b'{', _) => Kind::OpenBrace,
            (b'}', _) => Kind::CloseBrace,
            (b',', _) => Kind::Comma,
            (b';', _) => Kind::Semicolon,
            (b'_', _) => Kind::Underscore,
            (byte, _) if is_symbolic(byte) => {
                self.skip_while(is_symbolic);
                return Some(self.word(start, Kind::Symbol));
            }
            _ => return self.stray(),
        };
        self.position += 1;
        Some((kind, 0))
    }

    /// The length of the word after this underscore, if the two are a keyword of MLton's.
    fn extension(&self) -> Option<usize> {
        let follows = |word: &&str| self.rest()[1..].starts_with(word) && !is_alphanumeric(self.byte(word.len() + 1));
        let own = PLATFORM_EXTENSIONS.into_iter().filter(|_| self.options.asks_platform);
        EXTENSIONS.into_iter().chain(own).find(follows).map(str::len)
    }

    /// The text from `start` to here, which is of this kind unless it is reserved.
    fn word(&mut self, start: usize, kind: Kind) -> (Kind, u32) {
        let (text, names) = (&self.source[start..self.position], &mut self.lexed.names);
        *self.words.entry(text).or_insert_with(|| {
            names.push(SmolStr::new(text));
            (Kind::reserved(text).unwrap_or(kind), names.len() as u32 - 1)
        })
    }

    fn identifier(&mut self) -> (Kind, u32) {
        let start = self.position;
        self.skip_while(is_alphanumeric);
        let first_end = self.position;
        while self.byte(0) == b'.' && self.byte(1).is_ascii_alphabetic() {
            self.position += 1;
            self.skip_while(is_alphanumeric);
        }
        if self.byte(0) == b'.' && is_symbolic(self.byte(1)) {
            self.position += 1;
            self.skip_while(is_symbolic);
        }
        if self.position == first_end { self.word(start, Kind::Name) } else { (Kind::Long, 0) }
    }

    fn literal(&mut self, read: fn(&mut Self) -> Option<Literal>) -> (Kind, u32) {
        let Some(literal) = read(self) else { return (Kind::Invalid, 0) };
        self.lexed.literals.push(literal);
        (Kind::Literal, self.lexed.literals.len() as u32 - 1)
    }

    fn comment(&mut self) -> Option<(Kind, u32)> {
        let (start, mut depth, mut saw_line_comment) = (self.position, 0_usize, false);
        while self.position < self.source.len() {
            match (self.byte(0), self.byte(1), self.byte(2)) {
                (b'(', b'*', b')') if self.options.line_comments => self.skip_while(|byte| byte != b'\n'),
                (b'(', b'*', third) => {
                    saw_line_comment |= third == b')';
                    (depth, self.position) = (depth + 1, self.position + 2);
                }
                (b'*', b')', _) => (depth, self.position) = (depth - 1, self.position + 2),
                _ => {
                    self.position += 1;
                    self.skip_while(|byte| byte != b'(' && byte != b'*');
                }
            }
            if depth == 0 {
                return None;
            }
        }
        let help = match saw_line_comment {
            true => format!("`(*)` opens a comment; for line comments, {}", Extension::LineComments.advice()),
            false => "comments nest, so each `(*` inside it needs a `*)` too".to_owned(),
        };
        self.lexed.report.error(start..start + 2, "this comment is never closed").help(help);
        Some((Kind::Invalid, 0))
    }

    /// Reports text that is no token. What looks like a space is then taken for one.
    fn stray(&mut self) -> Option<(Kind, u32)> {
        let (start, first) = (self.position, self.rest().chars().next()?);
        self.position += stray::length(self.rest());
        let (message, help) = stray::explain(first);
        self.error(start, message, help);
        (!is_blank(first)).then_some((Kind::Invalid, 0))
    }
}
