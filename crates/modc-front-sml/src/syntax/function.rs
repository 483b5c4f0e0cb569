//! The clauses of `fun`, whose heads are `f a b`, `a ++ b` or `(a ++ b) c` (appendix B of the Definition).

use modc_source::report::{count, quote};

use super::ast::{Clause, Exp, ExpKind, Function, Ident, Pat, PatKind, Path};
use super::hint;
use super::parser::{Parsed, Parser};
use crate::lexer::token::Kind;

impl Parser<'_> {
    pub fn function(&mut self) -> Parsed<Function> {
        self.optional_bar();
        let (name, first) = self.clause()?;
        if name.name != "=" {
            self.check_bindable(&name.name, name.span);
        }
        let mut clauses = vec![first];
        while self.eat(Kind::Bar) && (!self.is_tolerant || self.at_atomic_pat()) {
            let (other, clause) = self.clause()?;
            let (found, wanted) = (clause.params.len(), clauses[0].params.len());
            let (message, help) = if other.name != name.name {
                let message = format!("this clause defines {}, not {}", quote(&other.name), quote(&name.name));
                (message, Some("`|` begins another clause of the same function, and `and` another function"))
            } else if found != wanted {
                (format!("this clause has {}, and the first has {wanted}", count(found, "parameter")), None)
            } else {
                clauses.push(clause);
                continue;
            };
            self.report(other.span, message, help).related(name.span.range(), "the first clause is here");
        }
        Ok(Function { name, clauses })
    }

    fn clause(&mut self) -> Parsed<(Ident, Clause)> {
        let (name, params) = self.clause_head()?;
        let result = self.after(Kind::Colon, Self::ty)?;
        self.expect(Kind::Equals)?;
        let mut body = self.exp()?;
        if let Some(ty) = result {
            body = Exp { span: body.span, kind: ExpKind::Typed(Box::new(body), Box::new(ty)) };
        }
        Ok((name.clone(), Clause { name: name.span, params, body }))
    }

    fn at_infix_name(&mut self) -> bool {
        self.kind().is_identifier() && self.at_infix()
    }

    fn clause_head(&mut self) -> Parsed<(Ident, Vec<Pat>)> {
        if self.at_infix_name() {
            return Err(self.misplaced_infix(hint::FUNCTION_NAME));
        } else if !self.at_atomic_pat() {
            return Err(self.expected(hint::FUNCTION_NAME));
        }
        let start = self.token();
        let first = self.atomic_pat()?;
        if self.at_infix_name() {
            let (name, second) = (self.take_ident(), self.atomic_pat()?);
            if self.at_atomic_pat() || self.at_infix_name() {
                let message = format!("the infix function {} takes one pattern on each side", quote(&name.name));
                let help = "put a longer pattern in parentheses; for more parameters, write `fun (a ++ b) c`";
                return Err(self.fail(self.token().span, message, Some(help)));
            }
            return Ok((name, vec![Pat { kind: PatKind::Tuple(vec![first, second]), span: self.since(start.span) }]));
        }
        let (Path { name, span, .. }, mut params) = match first.kind {
            PatKind::Name(path) if start.kind != Kind::OpenParen && path.structures.is_empty() => (path, Vec::new()),
            PatKind::Construct(path, pair) if is_infix_head(&path, &pair) => (path, vec![*pair]),
            _ => {
                let message = format!("expected {}, found a pattern", hint::FUNCTION_NAME);
                let help = "a function without a name is `fn x => ...`, and an operator needs `infix` first";
                return Err(self.fail(self.since(start.span), message, Some(help)));
            }
        };
        while self.at_atomic_pat() {
            params.push(self.atomic_pat()?);
        }
        if self.at_infix_name() {
            let message = format!("expected a parameter, found the infix operator {}", quote(self.text(self.token())));
            return Err(self.fail(self.token().span, message, Some("write parentheses, as in `fun f (x :: rest)`")));
        } else if params.is_empty() {
            params.push(Pat { span: self.gap(hint::PARAMETER)?.span, kind: PatKind::Wildcard });
        }
        Ok((Ident { name, span }, params))
    }
}

/// Whether `operator` was written between two atomic patterns.
fn is_infix_head(operator: &Path, pair: &Pat) -> bool {
    // The pair's span takes in the parentheses of its parts, and their own spans do not.
    let is_atomic = |part: &Pat| {
        !matches!(part.kind, PatKind::Construct(..) | PatKind::Layered(..))
            || part.span.start > pair.span.start && part.span.end < pair.span.end
    };
    pair.span.start < operator.span.start && matches!(&pair.kind, PatKind::Tuple(parts) if parts.iter().all(is_atomic))
}
