//! From the text of an ML Basis file to its tree.

use std::ops::Range;

use modc_source::Diagnostic;

use super::lexer::{Lexer, Token, error};
use crate::Namespace;

const MAX_DEPTH: usize = 1000;

const DECLARATION: &str = "a file or a declaration";

const KEYWORDS: [&str; 14] =
    ["=", ";", "and", "ann", "bas", "basis", "end", "functor", "in", "let", "local", "open", "signature", "structure"];

/// A name, a path or an annotation.
#[derive(Clone)]
pub struct Text {
    pub text: String,
    pub span: Range<usize>,
}

pub enum Declaration {
    File(Text),
    Basis(Vec<(Text, Expression)>),
    Open(Vec<Text>),
    /// With the place of its keyword.
    Local(Range<usize>, Vec<Declaration>, Vec<Declaration>),
    /// Each new name, and the one that it stands for.
    Rename(Namespace, Vec<(Text, Text)>),
    Annotated(Vec<Text>, Vec<Declaration>),
}

pub enum Expression {
    Bas(Vec<Declaration>),
    Name(Text),
    Let(Vec<Declaration>, Box<Expression>),
}

type Result<T> = std::result::Result<T, Diagnostic>;

pub fn parse(text: &str) -> Result<Vec<Declaration>> {
    let mut lexer = Lexer::new(text);
    let (token, span) = lexer.next()?;
    let mut parser = Parser { lexer, token, span, depth: 0 };
    let declarations = parser.declarations()?;
    if parser.token == Token::End { Ok(declarations) } else { Err(parser.expected(DECLARATION)) }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    span: Range<usize>,
    depth: usize,
}

impl Parser<'_> {
    fn advance(&mut self) -> Result<()> {
        (self.token, self.span) = self.lexer.next()?;
        Ok(())
    }

    fn eat(&mut self, word: &str) -> Result<bool> {
        if self.token == Token::Word(word) { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word)? { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let (found, help) = match self.token {
            Token::Word("_prim") => ("`_prim`".to_owned(), Some("modc does not have MLton's primitive basis")),
            Token::Word("val" | "fun" | "type" | "datatype" | "struct" | "sig" | "exception") => {
                ("Standard ML".to_owned(), Some("an ML Basis file lists source files; put the code in one of them"))
            }
            Token::Word(text) if self.peek_name().is_some() && matches!(what, DECLARATION | "`end`") => (
                format!("`{text}`"),
                Some("a file is named with its extension, and in double quotes if it has a space"),
            ),
            Token::Word(text) | Token::Path(text) => (format!("`{text}`"), None),
            Token::String(_) => ("a string".to_owned(), None),
            Token::End => ("the end of the file".to_owned(), None),
        };
        error(self.span.clone(), format!("expected {what}, but found {found}"), help)
    }

    fn take(&mut self, text: String) -> Result<Text> {
        let span = self.span.clone();
        self.advance().map(|()| Text { text, span })
    }

    fn peek_name(&self) -> Option<String> {
        match self.token {
            Token::Word(word) if word.starts_with(char::is_alphabetic) && !KEYWORDS.contains(&word) => {
                Some(word.into())
            }
            _ => None,
        }
    }

    fn name(&mut self) -> Result<Text> {
        self.take(self.peek_name().ok_or_else(|| self.expected("a name"))?)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(error(self.span.clone(), format!("this is nested more than {MAX_DEPTH} deep"), None));
        }
        self.depth += 1;
        parse(self).inspect(|_| self.depth -= 1)
    }

    fn declarations(&mut self) -> Result<Vec<Declaration>> {
        let mut declarations = Vec::new();
        loop {
            while self.eat(";")? {}
            match self.nested(Self::declaration)? {
                Some(declaration) => declarations.push(declaration),
                None => return Ok(declarations),
            }
        }
    }

    fn declarations_until(&mut self, word: &str) -> Result<Vec<Declaration>> {
        let declarations = self.declarations()?;
        self.expect(word).map(|()| declarations)
    }

    fn declaration(&mut self) -> Result<Option<Declaration>> {
        let first = self.span.clone();
        Ok(Some(if let Token::Path(path) = self.token {
            Declaration::File(self.take(path.to_owned())?)
        } else if let Token::String(path) = &self.token {
            Declaration::File(self.take(path.clone())?)
        } else if self.eat("local")? {
            Declaration::Local(first, self.declarations_until("in")?, self.declarations_until("end")?)
        } else if self.eat("basis")? {
            Declaration::Basis(self.bindings(|parser, _| parser.expect("=").and_then(|()| parser.expression()))?)
        } else if self.eat("open")? {
            let mut names = vec![self.name()?];
            while let Some(name) = self.peek_name() {
                names.push(self.take(name)?);
            }
            Declaration::Open(names)
        } else if self.eat("ann")? {
            Declaration::Annotated(self.annotations()?, self.declarations_until("end")?)
        } else {
            let namespace = match self.token {
                Token::Word("structure") => Namespace::Structure,
                Token::Word("signature") => Namespace::Signature,
                Token::Word("functor") => Namespace::Functor,
                _ => return Ok(None),
            };
            self.advance()?;
            let old = |parser: &mut Self, new: &Text| if parser.eat("=")? { parser.name() } else { Ok(new.clone()) };
            Declaration::Rename(namespace, self.bindings(old)?)
        }))
    }

    fn annotations(&mut self) -> Result<Vec<Text>> {
        let mut annotations = Vec::new();
        while let Token::String(text) = &self.token {
            annotations.push(self.take(text.clone())?);
        }
        if annotations.is_empty() {
            return Err(self.expected("an annotation in double quotes"));
        }
        self.expect("in").map(|()| annotations)
    }

    /// `name right and name right ...`
    fn bindings<T>(&mut self, right: impl Fn(&mut Self, &Text) -> Result<T>) -> Result<Vec<(Text, T)>> {
        let mut bindings = Vec::new();
        let mut names = rustc_hash::FxHashSet::default();
        while bindings.is_empty() || self.eat("and")? {
            let name = self.name()?;
            if !names.insert(name.text.clone()) {
                return Err(error(name.span, format!("`{}` is bound twice in this declaration", name.text), None));
            }
            let value = right(self, &name)?;
            bindings.push((name, value));
        }
        Ok(bindings)
    }

    fn expression(&mut self) -> Result<Expression> {
        if self.eat("bas")? {
            self.declarations_until("end").map(Expression::Bas)
        } else if self.eat("let")? {
            let expression = Expression::Let(self.declarations_until("in")?, Box::new(self.nested(Self::expression)?));
            self.expect("end").map(|()| expression)
        } else {
            let name = self.peek_name().ok_or_else(|| self.expected("`bas`, `let` or the name of a basis"))?;
            self.take(name).map(Expression::Name)
        }
    }
}
