//! The tokens of a text, and a place among them.

const KEYWORDS: [&str; 28] = [
    "andalso",
    "case",
    "datatype",
    "else",
    "end",
    "eqtype",
    "exception",
    "fn",
    "fun",
    "functor",
    "handle",
    "if",
    "in",
    "include",
    "let",
    "local",
    "of",
    "open",
    "raise",
    "sharing",
    "sig",
    "signature",
    "struct",
    "structure",
    "then",
    "type",
    "val",
    "where",
];

pub struct Tokens<'a> {
    /// The next token is the last.
    rest: Vec<&'a str>,
}

/// Whether it is an alphanumeric name, a type variable or a constant.
pub fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphanumeric() || "'_\"".contains(c)) && !KEYWORDS.contains(&token)
}

fn length(text: &str) -> usize {
    let span = |text: &str, holds: fn(char) -> bool| text.find(|c| !holds(c)).unwrap_or(text.len());
    let symbols = |text| span(text, |c| "!*+-/:<=>^|".contains(c));
    match span(text, |c| c.is_alphanumeric() || "'_.".contains(c)) {
        0 if text.starts_with('"') => text[1..].find('"').expect("a string ends") + 2,
        0 => symbols(text).max(1),
        word if text[..word].ends_with('.') => word + symbols(&text[word..]),
        word => word,
    }
}

impl<'a> Tokens<'a> {
    pub fn new(mut text: &'a str) -> Tokens<'a> {
        let mut rest = Vec::new();
        loop {
            text = text.trim_start();
            if text.is_empty() {
                rest.reverse();
                return Tokens { rest };
            } else if text.starts_with("(*") {
                text = text.split_once("*)").expect("a comment ends").1;
            } else {
                let (token, after) = text.split_at(length(text));
                rest.push(token);
                text = after;
            }
        }
    }

    /// The next token, which is empty at the end.
    pub fn peek(&self) -> &'a str {
        self.rest.last().copied().unwrap_or_default()
    }

    pub fn take(&mut self) -> &'a str {
        self.rest.pop().expect("the text goes on")
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.rest.pop_if(|next| *next == token).is_some()
    }

    pub fn expect(&mut self, token: &str) {
        assert!(self.eat(token), "expected `{token}` at {:?}", Vec::from_iter(self.rest.iter().rev().take(12)));
    }

    pub fn separated<T>(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.eat(separator) {
            items.push(item(self));
        }
        items
    }

    /// Items with commas between them, up to a closing bracket.
    pub fn listed<T>(&mut self, close: &str, item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let items = if self.peek() == close { Vec::new() } else { self.separated(",", item) };
        self.expect(close);
        items
    }

    /// Skips a type. Gives its last token, which is the name in `'a box`.
    pub fn skip_type(&mut self) -> &'a str {
        let (mut depth, mut last) = (0, "");
        loop {
            match self.peek() {
                "(" | "{" => depth += 1,
                ")" | "}" if depth > 0 => depth -= 1,
                token if depth > 0 || is_word(token) || token == "*" || token == "->" => {}
                _ => return last,
            }
            last = self.take();
        }
    }

    pub fn skip_type_after(&mut self, token: &str) {
        if self.eat(token) {
            self.skip_type();
        }
    }
}
