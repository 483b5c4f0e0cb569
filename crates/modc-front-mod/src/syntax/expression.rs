//! Parses expressions.

use modc_source::report::quote;

use super::Span;
use super::ast::{Arm, Expr, ExprKind, Ident, Lambda, Link, Operator, Path, Step};
use super::parser::Parser;
use super::token::Token;

/// The precedence of the comparisons.
const COMPARISON: u8 = 4;

/// An operator and its precedence, higher for a tighter one.
fn operator(token: Token) -> Option<(Operator, u8)> {
    Some(match token {
        Token::Assign => (Operator::Assign, 0),
        Token::Pipe => (Operator::Pipe, 1),
        Token::OrElse => (Operator::Or, 2),
        Token::AndAlso => (Operator::And, 3),
        Token::Equal => (Operator::Equal, COMPARISON),
        Token::NotEqual => (Operator::NotEqual, COMPARISON),
        Token::Less => (Operator::Compare("less"), COMPARISON),
        Token::LessOrEqual => (Operator::Compare("less_or_equal"), COMPARISON),
        Token::Greater => (Operator::Compare("greater"), COMPARISON),
        Token::GreaterOrEqual => (Operator::Compare("greater_or_equal"), COMPARISON),
        Token::Cons => (Operator::Cons, 5),
        Token::Concat => (Operator::Concat, 5),
        Token::Plus => (Operator::Arith("add"), 6),
        Token::Minus => (Operator::Arith("sub"), 6),
        Token::Times => (Operator::Arith("mul"), 7),
        Token::Divide => (Operator::Arith("div"), 7),
        Token::Modulo => (Operator::Arith("modulo"), 7),
        _ => return None,
    })
}

fn begins_atom(token: Token) -> bool {
    use Token::*;
    matches!(token, Lower | Upper | Primitive | Number | Character | String | True | False | Bang | Case | Try)
        || matches!(token, OpenParen | OpenBracket | OpenBrace)
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Expr {
        self.nested(|p| p.operators(0))
    }

    fn finish(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind: Box::new(kind), span: self.since(start) }
    }

    /// An expression whose operators are at least as tight as `loosest`.
    fn operators(&mut self, loosest: u8) -> Expr {
        let (start, mut left) = (self.span(), self.operand());
        while let Some((_, level)) = operator(self.peek()).filter(|(_, level)| *level >= loosest) {
            let mut links = Vec::new();
            while let Some((operator, _)) = operator(self.peek()).filter(|(_, next)| *next == level) {
                if level == COMPARISON && !links.is_empty() {
                    self.fail("comparisons cannot be chained".to_owned())
                        .help("join them with `&&`, or use parentheses");
                }
                links.push(Link { operator, span: self.advance(), operand: self.operators(level + 1) });
            }
            left = self.finish(start, ExprKind::Chain(left, links));
        }
        left
    }

    fn operand(&mut self) -> Expr {
        let start = self.span();
        let kind = match self.peek() {
            Token::Let | Token::With => {
                let mut steps = Vec::new();
                self.binders(&mut steps);
                ExprKind::Block(steps, self.expression())
            }
            Token::If => self.conditional(),
            Token::Minus
                if self.ahead(1) == Token::Number && !begins_atom(self.ahead(2)) && self.ahead(2) != Token::Dot =>
            {
                ExprKind::Literal(self.negative_number())
            }
            _ if self.eat(Token::Minus) => ExprKind::Negate(self.nested(Self::operand)),
            _ if self.eat(Token::Raise) => ExprKind::Raise(self.expression()),
            _ if self.eat(Token::Fn) => {
                let params = self.parameters();
                self.expect(Token::Arrow, "=>");
                ExprKind::Fn(Lambda { params, body: self.expression() })
            }
            _ => return self.application(),
        };
        self.finish(start, kind)
    }

    /// Any number of `let ... in` and `with ... in`.
    fn binders(&mut self, steps: &mut Vec<Step>) {
        while let keyword @ (Token::Let | Token::With) = self.peek() {
            let opener = self.advance();
            steps.push(if keyword == Token::With {
                Step::With(self.module())
            } else if self.eat(Token::Fun) {
                Step::Fun(self.bindings())
            } else {
                let pattern = self.pattern();
                self.expect(Token::Is, "=");
                Step::Let(pattern, self.expression())
            });
            self.close(Token::In, "in", opener);
        }
    }

    fn conditional(&mut self) -> ExprKind {
        let mut branches = Vec::new();
        loop {
            let (opener, condition) = (self.advance(), self.expression());
            self.close(Token::Then, "then", opener);
            branches.push((condition, self.expression()));
            if !self.eat(Token::Else) {
                return ExprKind::If(branches, None);
            }
            if self.peek() != Token::If {
                return ExprKind::If(branches, Some(self.expression()));
            }
        }
    }

    fn application(&mut self) -> Expr {
        let (start, head, mut args) = (self.span(), self.atom(), Vec::new());
        while begins_atom(self.peek()) {
            args.push(self.atom());
        }
        if matches!(self.peek(), Token::Fn | Token::If | Token::Raise) {
            let help =
                format!("as an argument, {} needs parentheses; as the next step, a `;` before it", quote(self.text()));
            self.expected("an argument or an operator").help(help);
        }
        if args.is_empty() {
            return head;
        }
        let kind = match *head.kind {
            ExprKind::Apply(head, mut first) => {
                first.append(&mut args);
                ExprKind::Apply(head, first)
            }
            _ => ExprKind::Apply(head, args),
        };
        self.finish(start, kind)
    }

    fn atom(&mut self) -> Expr {
        let start = self.span();
        if self.eat(Token::Bang) {
            let reference = self.nested(Self::atom);
            return self.finish(start, ExprKind::Read(reference));
        }
        let atom = if self.peek() == Token::OpenParen {
            self.parenthesised()
        } else {
            let kind = self.primary();
            self.finish(start, kind)
        };
        if !self.eat(Token::Dot) {
            return atom;
        }
        let fields = self.separated(Token::Dot, |p| p.lower("a field's name"));
        self.finish(start, ExprKind::Select(atom, fields))
    }

    fn primary(&mut self) -> ExprKind {
        match self.peek() {
            Token::Lower => ExprKind::Value(Path { modules: Vec::new(), name: self.ident() }),
            Token::Upper => match self.path("a name", true) {
                path if path.name.text.starts_with(char::is_uppercase) => ExprKind::Constructor(path),
                path => ExprKind::Value(path),
            },
            Token::Primitive => ExprKind::Primitive(self.ident().text[1..].into()),
            Token::OpenBrace => self.record(),
            Token::OpenBracket => {
                let open = self.advance();
                let is_empty = self.peek() == Token::CloseBracket;
                let items = if is_empty { Vec::new() } else { self.separated(Token::Comma, Self::expression) };
                self.close(Token::CloseBracket, "]", open);
                ExprKind::List(items)
            }
            Token::Case => {
                let (opener, subject) = (self.advance(), self.expression());
                self.close(Token::Of, "of", opener);
                ExprKind::Case(subject, self.arms(opener))
            }
            Token::Try => {
                let (opener, body) = (self.advance(), self.expression());
                self.close(Token::Catch, "catch", opener);
                ExprKind::Try(body, self.arms(opener))
            }
            token => self.literal().map(ExprKind::Literal).unwrap_or_else(|| {
                let is_lambda = token == Token::Fun && self.ahead(2) != Token::Lower;
                self.expected("an expression")
                    .maybe_help(is_lambda.then_some("a function without a name is `fn x => ...`"));
                ExprKind::Tuple(Vec::new())
            }),
        }
    }

    /// `()`, a tuple, a sequence, or one expression. A binder at the head of an item covers the rest of a sequence.
    fn parenthesised(&mut self) -> Expr {
        let open = self.advance();
        if self.eat(Token::CloseParen) {
            return self.finish(open, ExprKind::Tuple(Vec::new()));
        }
        let (start, mut steps, mut is_sequence) = (self.span(), Vec::new(), false);
        let last = loop {
            self.nested(|p| p.binders(&mut steps));
            let item = self.expression();
            if !self.eat(Token::Semicolon) {
                break item;
            }
            steps.push(Step::Do(item));
            is_sequence = true;
        };
        let first = if steps.is_empty() { last } else { self.finish(start, ExprKind::Block(steps, last)) };
        if is_sequence || !self.eat(Token::Comma) {
            self.close(Token::CloseParen, ")", open);
            return first;
        }
        let items = [first].into_iter().chain(self.separated(Token::Comma, Self::expression)).collect();
        self.close(Token::CloseParen, ")", open);
        self.finish(open, ExprKind::Tuple(items))
    }

    fn record(&mut self) -> ExprKind {
        let open = self.advance();
        let is_new =
            matches!(self.ahead(1), Token::Is | Token::Comma | Token::CloseBrace) || self.peek() == Token::CloseBrace;
        let base = (!is_new).then(|| {
            let base = self.expression();
            if !self.eat(Token::With) {
                self.expected("`with`").help("braces hold a record, as in `{ x = 1 }`; a sequence is `(a; b)`");
            }
            base
        });
        let fields = self.separated(Token::Comma, |p| {
            let name: Ident = p.lower("a field's name");
            let value = if p.eat(Token::Is) {
                p.expression()
            } else {
                p.finish(name.span, ExprKind::Value(Path { modules: Vec::new(), name: name.clone() }))
            };
            (name, value)
        });
        self.close(Token::CloseBrace, "}", open);
        ExprKind::Record(base, fields)
    }

    fn arms(&mut self, opener: Span) -> Vec<Arm> {
        self.eat(Token::Bar);
        let arms = self.separated(Token::Bar, |p| {
            let pattern = p.pattern();
            let guard = p.eat(Token::If).then(|| p.expression());
            p.expect(Token::Arrow, "=>");
            Arm { pattern, guard, body: p.expression() }
        });
        self.close(Token::End, "end", opener);
        arms
    }
}
