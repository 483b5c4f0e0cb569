//! The tokens of an ML Basis file.

use std::ops::Range;

use modc_source::{Diagnostic, Severity};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// A keyword, an identifier, `=` or `;`.
    Word(&'a str),
    /// A path without quotes.
    Path(&'a str),
    String(String),
    End,
}

pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, at: 0 }
    }

    pub fn next(&mut self) -> Result<(Token<'a>, Range<usize>), Diagnostic> {
        self.skip_layout()?;
        let start = self.at;
        let token = match self.take() {
            None => Token::End,
            Some('=' | ';') => Token::Word(&self.text[start..self.at]),
            Some('#' | '/' | '-') if ["# ", "// ", "-- ", "/*"].iter().any(|it| self.text[start..].starts_with(it)) => {
                return Err(error(start..self.at, "this does not begin a comment", Some("a comment is `(* ... *)`")));
            }
            Some('"') => Token::String(self.string(start)?),
            Some(first) if first == '$' || is_in_path(first) => self.word(start)?,
            Some(other) => {
                let help = match other {
                    '“' | '”' => "write straight quotes: \"",
                    '\\' => "folders are separated by `/`",
                    ',' => "nothing but spaces or line breaks goes between files",
                    '*' | '?' => "there are no wildcards; list each file, in the order in which they run",
                    '~' => "name the folder through a path variable, as in `$(LIB)/set.sml`",
                    _ => "a path with such a character goes in double quotes",
                };
                let message = format!("unexpected character `{}`", other.escape_debug());
                return Err(error(start..self.at, message, Some(help)));
            }
        };
        Ok((token, start..self.at))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.rest().trim_start_matches(wanted).len();
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn skip_layout(&mut self) -> Result<(), Diagnostic> {
        let (mut depth, mut start) = (0usize, 0);
        loop {
            if depth == 0 {
                self.skip_while(char::is_whitespace);
                start = self.at;
            }
            if self.eat("(*)") {
                self.skip_while(|c| c != '\n');
            } else if self.eat("(*") {
                depth += 1;
            } else if depth == 0 {
                return Ok(());
            } else if self.eat("*)") {
                depth -= 1;
            } else if self.take().is_none() {
                return Err(error(start..start + 2, "this comment never ends", Some("close it with `*)`")));
            }
        }
    }

    fn word(&mut self, start: usize) -> Result<Token<'a>, Diagnostic> {
        self.at = start;
        loop {
            self.skip_while(is_in_path);
            let variable = self.at;
            if !self.eat("$") {
                break;
            }
            let opened = self.eat("(");
            self.skip_while(is_in_path);
            if !(opened && self.eat(")")) {
                return Err(error(variable..self.at, "a path variable is written `$(NAME)`", None));
            }
        }
        let word = &self.text[start..self.at];
        // The start of a path such as `lib\set.sml` is no name. The next token's error says what is wrong with it.
        let is_cut = self.rest().starts_with(|c: char| !c.is_whitespace() && !"=;\"(".contains(c));
        Ok(if is_cut || word.contains(['.', '/', '-', '$']) { Token::Path(word) } else { Token::Word(word) })
    }

    /// The rest of a string, which has the escapes of Standard ML.
    fn string(&mut self, start: usize) -> Result<String, Diagnostic> {
        let mut bytes = Vec::new();
        loop {
            let at = self.at;
            match self.take() {
                Some('"') => return Ok(latin1_where_invalid(&bytes)),
                None | Some('\n') => return Err(error(start..at, "this string never ends", None)),
                Some('\\') => self.escape(&mut bytes).ok_or_else(|| {
                    error(at..self.at, "unknown escape", Some("folders are separated by `/`; a backslash is `\\\\`"))
                })?,
                Some(_) => bytes.extend(self.text[at..self.at].bytes()),
            }
        }
    }

    fn escape(&mut self, bytes: &mut Vec<u8>) -> Option<()> {
        match self.take()? {
            '^' => bytes.push(u8::try_from(self.take().filter(|c| ('@'..='_').contains(c))?).ok()? - b'@'),
            'u' => bytes.extend(char::from_u32(self.number(4, 16)?)?.to_string().bytes()),
            '0'..='9' => {
                self.at -= 1;
                bytes.push(self.number(3, 10)?.try_into().ok()?);
            }
            gap if gap.is_whitespace() => {
                self.skip_while(char::is_whitespace);
                self.eat("\\").then_some(())?;
            }
            letter => bytes.push(b"\x07\x08\t\n\x0b\x0c\r\"\\"["abtnvfr\"\\".find(letter)?]),
        }
        Some(())
    }

    fn number(&mut self, digits: usize, radix: u32) -> Option<u32> {
        (0..digits).try_fold(0, |value, _| Some(value * radix + self.take()?.to_digit(radix)?))
    }
}

/// Escapes can spell a name that is not UTF-8. The host finds its file by these letters.
fn latin1_where_invalid(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks.flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().copied().map(char::from))).collect()
}

fn is_in_path(c: char) -> bool {
    c.is_alphanumeric() || "_'./-".contains(c)
}

pub(super) fn error(span: Range<usize>, message: impl Into<String>, help: Option<&str>) -> Diagnostic {
    let (message, help) = (message.into(), help.map(str::to_owned));
    Diagnostic { severity: Severity::Error, message, span, related: Vec::new(), help }
}
