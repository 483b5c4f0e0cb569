//! Parses files, modules and declarations, and recovers from errors in them.

use smol_str::SmolStr;

use super::ast::{Binding, Declaration, Ident, Lambda, Module};
use super::parser::Parser;
use super::token::Token;
use super::{Import, hint};

impl Parser<'_> {
    /// The imports, the names that they bind, and the declarations.
    pub fn file(&mut self) -> (Vec<Import>, Vec<Ident>, Vec<Declaration>) {
        let (mut imports, mut names, mut declarations) = (Vec::new(), Vec::new(), Vec::new());
        while self.peek() == Token::Import {
            let first = self.next;
            let (import, name) = self.import();
            if self.stuck {
                declarations.push(self.recover(first, false));
            } else {
                imports.push(import);
                names.push(name);
            }
        }
        declarations.extend(self.declarations(false));
        (imports, names, declarations)
    }

    fn import(&mut self) -> (Import, Ident) {
        self.advance();
        let (start, path) = (self.span(), self.path("a module's name", false));
        let span = self.since(start).range();
        let name = if self.eat(Token::As) { self.upper("a module's name") } else { path.name.clone() };
        (Import { path: path.modules.into_iter().chain([path.name]).map(|part| part.text).collect(), span }, name)
    }

    fn declarations(&mut self, in_braces: bool) -> Vec<Declaration> {
        let mut declarations = Vec::new();
        while self.peek() != Token::EndOfFile && !(in_braces && self.peek() == Token::CloseBrace) {
            let first = self.next;
            let declaration = self.declaration();
            let ended = matches!(self.peek(), Token::EndOfFile | Token::CloseBrace) || self.peek().begins_declaration();
            if self.is_tolerant && (!ended || self.stuck || self.next == first) {
                self.recover(first, in_braces);
            } else if !ended {
                self.not_a_declaration();
            }
            declarations.push(if self.stuck { self.recover(first, in_braces) } else { declaration });
        }
        declarations
    }

    fn declaration(&mut self) -> Declaration {
        if self.eat(Token::Val) {
            let pattern = self.pattern();
            self.expect(Token::Is, "=");
            Declaration::Val(pattern, self.expression())
        } else if self.eat(Token::Fun) {
            Declaration::Fun(self.bindings())
        } else if self.eat(Token::Data) {
            self.data()
        } else if self.eat(Token::Mod) {
            let name = self.upper("a module's name");
            self.expect(Token::Is, "=");
            Declaration::Mod(name, self.module())
        } else if self.eat(Token::Export) {
            let name = |p: &mut Self| if p.peek() == Token::Upper { p.ident() } else { p.lower("a name") };
            Declaration::Export(self.separated(Token::Comma, name))
        } else if self.eat(Token::Foreign) {
            self.foreign()
        } else if self.eat(Token::Do) {
            Declaration::Do(self.expression())
        } else {
            if self.peek() == Token::Import {
                self.fail("an `import` must come before all declarations".to_owned())
                    .help("move it to the top of the file");
            }
            self.not_a_declaration();
            Declaration::Broken(Vec::new())
        }
    }

    fn not_a_declaration(&mut self) {
        let help = hint::instead_of_declaration(self.peek(), self.text());
        self.expected("a declaration").maybe_help(help);
    }

    fn data(&mut self) -> Declaration {
        let name = self.upper("a data type's name");
        self.expect(Token::Is, "=");
        self.eat(Token::Bar);
        let constructors = self.separated(Token::Bar, |p| {
            let (name, mut fields) = (p.upper("a constructor's name"), 0);
            while p.eat(Token::Lower) {
                fields += 1;
            }
            if matches!(p.peek(), Token::Of | Token::OpenParen | Token::Upper) {
                p.expected("a field's name")
                    .help("a constructor lists names for its fields, as in `Rect width height`");
            }
            (name, fields)
        });
        Declaration::Data(name, constructors)
    }

    pub fn bindings(&mut self) -> Vec<Binding> {
        self.separated(Token::And, |p| {
            let name = p.lower("a function's name");
            if matches!(p.peek(), Token::Is | Token::Arrow) {
                p.expected("a parameter")
                    .help("`val` and `let` define values, and `fn x => ...` is a function without a name");
            }
            let params = p.parameters();
            p.expect(Token::Is, "=");
            Binding { name, lambda: Lambda { params, body: p.expression() } }
        })
    }

    pub fn module(&mut self) -> Module {
        if self.peek() != Token::OpenBrace {
            return Module::Path(self.path("a module", false));
        }
        let open = self.advance();
        let declarations = self.nested(|p| p.declarations(true));
        self.close(Token::CloseBrace, "}", open);
        Module::Body(declarations)
    }

    /// Skips the declaration that begins at the token `first`: up to the next that is in the same braces, or at the
    /// start of a line, or else up to the brace that closes the module.
    fn recover(&mut self, first: usize, in_braces: bool) -> Declaration {
        let (failed, last) = (self.next.max(first + 1), self.tokens.len() - 1);
        if self.gave_up {
            return Declaration::Broken(Vec::new());
        }
        let mut braces = 0_usize;
        let end = (first..last).find(|&index| {
            let (token, span) = self.tokens[index];
            let ends = index >= failed
                && match token {
                    Token::CloseBrace => in_braces && braces == 0,
                    _ if !token.begins_declaration() => false,
                    _ => {
                        self.source[..span.start].ends_with('\n') || (braces == 0 && self.begins_afresh(index, failed))
                    }
                };
            braces = (braces + usize::from(token == Token::OpenBrace))
                .saturating_sub(usize::from(token == Token::CloseBrace));
            ends
        });
        (self.next, self.stuck) = (end.unwrap_or(last), false);
        Declaration::Broken(self.names_defined(first))
    }

    /// Whether a declaration's keyword really begins one, and is not a local `fun` or a misplaced word.
    fn begins_afresh(&self, index: usize, failed: usize) -> bool {
        let (before, after) = (self.tokens[index - 1], self.tokens[index + 1].0);
        let on_new_line = self.source[before.1.end..self.tokens[index].1.start].contains('\n');
        before.0 != Token::Let && (on_new_line || (index > failed && after != Token::Is))
    }

    /// The names that the tokens from `first` to the cursor may define: the capitalised ones of a `data`, and
    /// otherwise those between the start or an `and` and the next `=`.
    fn names_defined(&self, first: usize) -> Vec<SmolStr> {
        let (mut names, mut in_head) = (Vec::new(), true);
        let keyword = self.tokens[first].0;
        for &(token, span) in &self.tokens[first..self.next] {
            match token {
                Token::Is => in_head = keyword == Token::Data,
                Token::And | Token::Let => in_head = true,
                Token::Lower | Token::Upper if in_head && keyword != Token::Do => {
                    names.push(self.source[span.range()].into())
                }
                _ => {}
            }
        }
        names
    }
}
