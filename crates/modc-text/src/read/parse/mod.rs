//! The parser, and the grammar of a module outside its functions. It stops at the first error.

mod code;
mod expression;
mod types;

use logos::{Lexer, Logos};
use modc_abi::value::MAX_FIELDS;
use modc_ir::report::{miscopied, quote};
use modc_ir::{Control, Directive, Position};
use smol_str::SmolStr;

use super::error::{Result, advise, error, needs_trust};
use crate::ast::{Case, Header, Ident, Item, Span};
use crate::lexer::{Token, unescape};
use crate::{MAX_NESTING, VERSION};

pub struct Parser<'s> {
    source: &'s str,
    lexer: Lexer<'s, Token>,
    /// Where the lexer's text begins.
    offset: usize,
    token: Token,
    span: Span,
    /// Of the token before.
    end: usize,
    depth: usize,
    /// The values that the present initializer sets.
    sets: Option<Vec<Ident>>,
    pub header: Header,
}

/// Tokens.
impl<'s> Parser<'s> {
    pub fn new(source: &'s str, part: Span) -> Parser<'s> {
        let (offset, lexer, header) = (part.start, Token::lexer(&source[part]), Header::default());
        let span = offset..offset;
        let mut parser =
            Parser { source, lexer, offset, token: Token::End, span, end: 0, depth: 0, sets: None, header };
        parser.advance();
        parser
    }

    fn text(&self) -> &'s str {
        &self.source[self.span.clone()]
    }

    fn advance(&mut self) -> &'s str {
        let text = self.text();
        self.end = self.span.end;
        self.token = self.lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
        self.span = match self.token {
            Token::End => self.end..self.end,
            _ => self.offset + self.lexer.span().start..self.offset + self.lexer.span().end,
        };
        text
    }

    /// The kind and the text of the token after this one.
    fn peek(&self) -> (Token, &'s str) {
        let mut lexer = self.lexer.clone();
        lexer.next().map_or((Token::End, ""), |token| (token.unwrap_or(Token::Invalid), lexer.slice()))
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.text() == text;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        let first = self.text().chars().next().unwrap_or(' ');
        match self.token {
            Token::End => error(&self.span, format!("expected {what}, but the module ends here")),
            Token::Invalid if self.text().trim_start_matches('%').starts_with('"') => {
                advise(&self.span, "this string does not end on its line", Some("write a line's end as `\\n`".into()))
            }
            Token::Invalid if let Some((message, help)) = miscopied(first) => {
                advise(&self.span, message, Some(help.into()))
            }
            _ => error(&self.span, format!("expected {what}, but found {}", quote(self.text()))),
        }
    }

    fn take(&mut self, token: Token, what: &str) -> Result<&'s str> {
        if self.token == token { Ok(self.advance()) } else { self.expected(what) }
    }

    /// Takes a word that only a trusted module may have, if it is next.
    fn eat_trusted(&mut self, word: &str) -> Result<bool> {
        if self.text() == word && !self.header.is_trusted {
            return needs_trust(&self.span, &format!("say `{word}`"));
        }
        Ok(self.eat(word))
    }

    fn bytes(&mut self) -> Result<Vec<u8>> {
        let span = self.span.clone();
        match unescape(self.take(Token::String, "a string")?) {
            Some(bytes) => Ok(bytes.into_owned()),
            None => {
                let help = r#"the escapes are \n, \t, \r, \\, \", \' and \xHH"#;
                advise(&span, "this string has an unknown escape", Some(help.into()))
            }
        }
    }

    fn ident(&mut self, what: &str) -> Result<Ident> {
        let span = self.span.clone();
        if self.token != Token::String {
            return Ok(Ident { text: self.take(Token::Word, what)?.into(), span });
        }
        match String::from_utf8(self.bytes()?) {
            Ok(text) if !text.is_empty() && !text.contains(char::is_control) => Ok(Ident { text: text.into(), span }),
            _ => error(&span, "a name is UTF-8 text without control characters, and is not empty"),
        }
    }

    fn name(&mut self, what: &str) -> Result<SmolStr> {
        Ok(self.ident(what)?.text)
    }

    fn number<T: TryFrom<i128>>(&mut self, what: &str) -> Result<T> {
        let (span, text) = (self.span.clone(), self.take(Token::Integer, what)?);
        let number = text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| i128::from_str_radix(digits, 16));
        number.ok().and_then(|it| it.try_into().ok()).map_or_else(|| error(&span, "this number is out of range"), Ok)
    }

    fn field_count(&mut self) -> Result<u32> {
        let (span, count) = (self.span.clone(), self.number::<u32>("a number of fields")?);
        if count as usize <= MAX_FIELDS { Ok(count) } else { error(&span, format!("the limit is {MAX_FIELDS} fields")) }
    }

    fn position(&mut self) -> Result<Position> {
        let (span, text) = (self.span.clone(), self.take(Token::Place, "a place, such as `@3:9`")?);
        let number = |digits: &str| digits.parse::<i32>().ok().filter(|number| *number > 0).map(i32::cast_unsigned);
        match text[1..].split_once(':').map(|(line, column)| (number(line), number(column))) {
            _ if self.header.source.is_none() => {
                advise(&span, "this place points into no file", Some("name one in a `source` line".into()))
            }
            Some((Some(line), Some(column))) => Ok(Position { line, column }),
            _ => error(&span, "lines and columns count from 1, and fit in 31 bits"),
        }
    }

    /// One or more.
    fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number.
    fn enclosed<T>(&mut self, [open, close]: [&str; 2], item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect(open)?;
        let items = if self.text() == close { Vec::new() } else { self.separated(item)? };
        if self.eat(close) { Ok(items) } else { self.expected(&format!("`,` or `{close}`")) }
    }

    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            return error(&self.span, format!("this is nested more than {MAX_NESTING} deep"));
        }
        self.depth += 1;
        let result = inside(self);
        self.depth -= 1;
        result
    }
}

const PARENTHESES: [&str; 2] = ["(", ")"];
const BRACES: [&str; 2] = ["{", "}"];

/// The module.
impl<'s> Parser<'s> {
    pub fn version(&mut self) -> Result<()> {
        if !self.eat("core") {
            let help = format!("the first line is `core {VERSION}`");
            return advise(&self.span, "Core as text begins with its version", Some(help));
        }
        match (self.span.clone(), self.number::<u64>("a version")?) {
            (_, version) if (1..=VERSION.into()).contains(&version) => Ok(()),
            (span, version) => {
                let message = format!("this is version {version} of Core as text, but this modc reads up to {VERSION}");
                advise(&span, message, Some("use a newer modc".into()))
            }
        }
    }

    pub fn header(&mut self) -> Result<()> {
        if self.offset == 0 {
            self.version()?;
        }
        self.expect("module")?;
        let name = self.ident("the module's name")?;
        self.header.is_trusted = self.eat("trusted");
        // The compiler and the linker make their own names with the other characters.
        let is_plain = |c: char| c.is_alphanumeric() || "_'.".contains(c);
        let is_part = |c: char| self.header.is_trusted && "/-#".contains(c);
        if !name.text.starts_with(char::is_alphabetic) || !name.text.chars().all(|c| is_plain(c) || is_part(c)) {
            return error(&name.span, "a module's name is a letter, and then letters, digits, `_`, `'` and `.`");
        }
        self.header.name = name;
        self.header.is_typed = self.eat_trusted("typed")?;
        self.header.is_library = self.eat_trusted("library")?;
        loop {
            if self.header.source.is_none() && self.eat("source") {
                self.header.source = Some(self.ident("a path")?);
            } else if self.eat("import") {
                let import = self.ident("a module's name")?;
                self.header.imports.push(import);
            } else if self.eat("control") {
                for kind in self.separated(|p| p.ident("a kind of control"))? {
                    let control = kind.text.parse::<Control>().or_else(|message| error(&kind.span, message))?;
                    self.header.control = self.header.control | control;
                }
            } else if self.eat_trusted("link")? {
                let library = self.ident("a library's name")?;
                self.header.libraries.push(library);
            } else {
                return Ok(());
            }
        }
    }

    pub fn items(&mut self) -> Result<Vec<Item<'s>>> {
        let mut items = Vec::new();
        while self.token != Token::End {
            if self.eat("export") {
                items.extend(self.separated(|p| match p.eat("$") {
                    true => p.ident("a name").map(Item::ExportValue),
                    false => p.ident("a `$name` or a data type").map(Item::ExportData),
                })?);
            } else {
                items.push(self.item()?);
            }
        }
        Ok(items)
    }

    fn item(&mut self) -> Result<Item<'s>> {
        let start = self.span.clone();
        if self.eat("function") {
            Ok(Item::Function(self.ident("the function's name")?, self.function(start, true)?))
        } else if self.eat("value") {
            Ok(Item::Value(self.ident("the value's name")?, self.function(start, false)?))
        } else if self.eat("initializer") {
            let name = self.eat("$").then(|| self.ident("a name")).transpose()?;
            self.sets = Some(Vec::new());
            Ok(Item::Initializer(name, self.function(start, false)?, self.sets.take().unwrap_or_default()))
        } else if self.eat("data") {
            let name = self.ident("the type's name")?;
            self.expect("=")?;
            Ok(Item::Data(name, self.separated(Parser::case)?))
        } else if self.eat_trusted("constructor")? {
            self.constructor()
        } else if self.eat_trusted("format")? {
            Ok(Item::Format(self.constructor_name()?, self.bytes()?))
        } else if self.eat_trusted("declare")? {
            self.expect("$")?;
            self.ident("a name").map(Item::Declare)
        } else if self.eat("renumber") {
            let at = self.position()?;
            self.expect("->")?;
            let file = (self.token == Token::String).then(|| self.name("a path")).transpose()?;
            Ok(Item::Renumber(Directive { at, to: self.position()?, file }))
        } else if ["source", "import", "control", "link"].contains(&self.text()) {
            error(&start, format!("`{}` belongs directly after the `module` line", self.text()))
        } else {
            self.expected("`function`, `value`, `initializer`, `data` or `export`")
        }
    }

    fn constructor_name(&mut self) -> Result<Ident> {
        match self.token == Token::Word && self.text().starts_with(char::is_uppercase) {
            true => self.ident(""),
            false => self.expected("a constructor, which starts with a capital letter"),
        }
    }

    fn case(&mut self) -> Result<Case> {
        let (is_mutable, name) = (self.eat("mutable"), self.constructor_name()?);
        if !self.eat("(") {
            return Ok(Case { name, fields: 0, is_mutable });
        }
        let fields = self.field_count()?;
        self.expect(")").map(|()| Case { name, fields, is_mutable })
    }

    fn constructor(&mut self) -> Result<Item<'s>> {
        let (is_mutable, name) = (self.eat("mutable"), self.constructor_name()?);
        let fields = match self.text() {
            "(" => self.enclosed(PARENTHESES, |p| if p.eat("_") { Ok(None) } else { p.columns().map(Some) })?,
            _ => Vec::new(),
        };
        self.expect("=")?;
        let (span, identity) = (self.span.clone(), self.number::<u64>("the constructor's identity")?);
        if identity >> 59 != 1 {
            return error(&span, "an identity has 60 bits, of which the highest is set");
        } else if fields.len() > MAX_FIELDS {
            return error(&name.span, format!("the limit is {MAX_FIELDS} fields"));
        }
        let shown = if self.token == Token::String { self.name("")? } else { name.text.clone() };
        Ok(Item::Constructor(Case { name, fields: fields.len() as u32, is_mutable }, identity, shown, fields))
    }
}
