//! Lowers operators, and conditions as branches.

use modc_plugin::{Builtin, Constant, Label, Var};

use super::Lowerer;
use crate::primitive::Primitive;
use crate::syntax::ast::{Expr, ExprKind, Link, Operator};

impl Lowerer {
    pub(super) fn chain(&mut self, first: &Expr, links: &[Link]) -> Var {
        match links[0].operator {
            Operator::And | Operator::Or => self.short_circuit(first, links),
            Operator::Assign | Operator::Cons | Operator::Concat => {
                let operands = self.expressions(operands(first, links));
                let links = links.iter().zip(&operands).rev();
                links.fold(operands[operands.len() - 1], |right, (link, &left)| self.binary(link, left, right))
            }
            _ => {
                let first = self.expression(first);
                links.iter().fold(first, |left, link| {
                    if link.operator == Operator::Pipe {
                        return self.apply(&link.operand, Some(left));
                    }
                    let right = self.expression(&link.operand);
                    self.binary(link, left, right)
                })
            }
        }
    }

    fn binary(&mut self, link: &Link, left: Var, right: Var) -> Var {
        self.at(link.span);
        let operation = match link.operator {
            Operator::Cons => return self.b.construct(&Builtin::Cons.into(), &[left, right]),
            Operator::NotEqual => {
                let equal = self.b.operate("equal", &[left, right]);
                return self.b.operate("not", &[equal]);
            }
            Operator::Assign => "ref_set",
            Operator::Equal => "equal",
            Operator::Compare(name) | Operator::Arith(name) => name,
            Operator::Concat => "concat",
            Operator::Pipe | Operator::And | Operator::Or => unreachable!("these control their right operand"),
        };
        self.b.operate_checked(operation, &[left, right])
    }

    /// The value of a chain of `&&` or of `||`. Its last operand is given as it is.
    fn short_circuit(&mut self, first: &Expr, links: &[Link]) -> Var {
        self.at(links[0].span);
        let ((done, result), early) = (self.b.join(1), self.b.label());
        let last = self.all_but_last(first, links, early, early);
        let value = self.expression(last);
        self.b.jump(done, &[value]);
        self.b.enter(early);
        self.at(links[0].span);
        let value = self.b.constant(Constant::Bool(links[0].operator == Operator::Or));
        self.b.jump(done, &[value]);
        self.b.enter(done);
        result[0]
    }

    /// Branches on the operands of `&&` or `||` that may decide it early, and gives the last.
    fn all_but_last<'e>(&mut self, first: &'e Expr, links: &'e [Link], yes: Label, no: Label) -> &'e Expr {
        links.iter().fold(first, |operand, link| {
            let next = self.b.label();
            match link.operator {
                Operator::And => self.condition(operand, next, no),
                _ => self.condition(operand, yes, next),
            }
            self.b.enter(next);
            &link.operand
        })
    }

    /// Ends the current block by a branch on a condition, which must be a boolean.
    pub(super) fn condition(&mut self, expr: &Expr, yes: Label, no: Label) {
        match &*expr.kind {
            ExprKind::Block(steps, result) => self.block(steps, |this| this.condition(result, yes, no)),
            ExprKind::Chain(first, links) if matches!(links[0].operator, Operator::And | Operator::Or) => {
                let last = self.all_but_last(first, links, yes, no);
                self.condition(last, yes, no);
            }
            ExprKind::Chain(left, links) if links[0].operator == Operator::NotEqual => {
                let operands = self.expressions(operands(left, links));
                self.at(links[0].span);
                let equal = self.b.operate("equal", &operands);
                self.b.branch(equal, no, yes);
            }
            ExprKind::Chain(_, links) if matches!(links[0].operator, Operator::Equal | Operator::Compare(_)) => {
                let truth = self.expression(expr);
                self.b.branch(truth, yes, no);
            }
            ExprKind::Apply(callee, args)
                if args.len() == 1 && self.peek_primitive(callee).is_some_and(|it| it.is("not")) =>
            {
                self.callee(callee);
                self.condition(&args[0], no, yes);
            }
            ExprKind::Apply(callee, args)
                if let (Some(test), [arg]) = (self.peek_primitive(callee).and_then(Primitive::test), &args[..]) =>
            {
                self.callee(callee);
                let value = self.expression(arg);
                self.b.switch(value, &[(test, yes)], Some(no));
            }
            _ => {
                let value = self.expression(expr);
                self.at(expr.span);
                let truth = self.b.operate("expect_bool", &[value]);
                self.b.branch(truth, yes, no);
            }
        }
    }
}

pub(super) fn operands<'e>(first: &'e Expr, links: &'e [Link]) -> impl Iterator<Item = &'e Expr> {
    [first].into_iter().chain(links.iter().map(|link| &link.operand))
}
