//! Lowers names and applications.
//!
//! `f a b` calls `f` before it evaluates `b`, but Core's `Apply` takes arguments that are ready. So an argument joins
//! the ones before it only if nobody can tell: if evaluating it does nothing, or if the callee still waits for it.
//! A constructor or a primitive that has all of its arguments is no call at all.

use modc_plugin::{Constructor, Var};
use modc_source::report::quote;

use super::Lowerer;
use super::operator::operands;
use super::scope::Value;
use crate::primitive::Primitive;
use crate::syntax::Span;
use crate::syntax::ast::{Expr, ExprKind, Operator};

pub(super) enum Callee {
    Value(Value),
    Operation(Operation),
}

pub(super) enum Operation {
    Constructor(Constructor),
    Primitive(Primitive),
}

#[derive(Clone, Copy)]
enum Argument<'e> {
    Written(&'e Expr),
    Piped(Var),
}

impl Lowerer {
    /// Evaluates an expression, and applies it to `piped` if there is one.
    pub(super) fn apply(&mut self, expr: &Expr, piped: Option<Var>) -> Var {
        let (head, written) = match &*expr.kind {
            ExprKind::Apply(head, args) => (head, args.as_slice()),
            _ => (expr, &[][..]),
        };
        let args: Vec<Argument<'_>> = written.iter().map(Argument::Written).chain(piped.map(Argument::Piped)).collect();
        let (function, arity, used) = match self.callee(head) {
            Callee::Value(Value::Global { primitive: Some(primitive), .. }) if args.len() >= primitive.arity() => {
                self.operation(&Operation::Primitive(primitive), &args, expr.span)
            }
            Callee::Value(Value::Global { name, arity, .. }) => {
                self.at(head.span);
                (self.b.global(&name), arity, 0)
            }
            Callee::Value(Value::Local { var, arity }) => (var, arity, 0),
            Callee::Operation(operation) => self.operation(&operation, &args, expr.span),
        };
        self.call(function, arity, &args[used..], expr.span)
    }

    /// Resolves what is a name, and evaluates what is not.
    pub(super) fn callee(&mut self, expr: &Expr) -> Callee {
        let found = match &*expr.kind {
            ExprKind::Value(path) => self.resolve_value(path).map(Callee::Value),
            // Nobody knows how many fields it takes, so it is a function like any other.
            ExprKind::Constructor(path) if self.peek_constructor(path).is_none() && self.hole_value(path).is_some() => {
                self.resolve_value(path).map(Callee::Value)
            }
            ExprKind::Constructor(path) => {
                self.resolve_constructor(path, 0).map(Operation::Constructor).map(Callee::Operation)
            }
            ExprKind::Primitive(name) => {
                self.peek_primitive(expr).map(Operation::Primitive).map(Callee::Operation).or_else(|| {
                    let message =
                        if self.library { "there is no primitive" } else { "only the standard library may name" };
                    self.report.error(expr.span, format!("{message} {}", quote(&format!("@{name}"))));
                    None
                })
            }
            ExprKind::Fn(lambda) => {
                Some(Callee::Value(Value::Local { var: self.expression(expr), arity: lambda.params.len() }))
            }
            _ => Some(Callee::Value(Value::Local { var: self.expression(expr), arity: 0 })),
        };
        found.unwrap_or_else(|| Callee::Value(Value::Local { var: self.b.unit(), arity: 0 }))
    }

    /// The primitive that an expression names, if any.
    pub(super) fn peek_primitive(&self, expr: &Expr) -> Option<Primitive> {
        match &*expr.kind {
            ExprKind::Primitive(name) if self.library => Primitive::named(name),
            ExprKind::Value(path) if let Some(Value::Global { primitive, .. }) = self.peek_value(path) => primitive,
            _ => None,
        }
    }

    /// Gives a constructor or a primitive the arguments that it takes, and makes a function if some are lacking.
    /// Returns the result, its arity, and how many arguments were used.
    fn operation(&mut self, operation: &Operation, args: &[Argument<'_>], span: Span) -> (Var, usize, usize) {
        let (arity, label) = match operation {
            Operation::Constructor(constructor) => (constructor.fields(), Some(constructor.name())),
            Operation::Primitive(primitive) => (primitive.arity(), None),
        };
        let mut operands: Vec<Var> = args.iter().take(arity).map(|&arg| self.argument(arg)).collect();
        let (used, lacking) = (operands.len(), arity - operands.len());
        self.at(span);
        match label {
            _ if lacking == 0 => {}
            Some(label) => operands.extend(self.b.begin_named_lambda(label, lacking)),
            None => operands.extend(self.b.begin_lambda(lacking)),
        }
        let result = match operation {
            Operation::Constructor(constructor) => self.b.construct(constructor, &operands),
            Operation::Primitive(primitive) => primitive.apply(&mut self.b, &operands),
        };
        (if lacking > 0 { self.b.end_lambda(result) } else { result }, lacking, used)
    }

    fn call(&mut self, mut function: Var, mut arity: usize, mut args: &[Argument<'_>], span: Span) -> Var {
        while !args.is_empty() {
            let awaited = arity.clamp(1, args.len());
            let inert = args[awaited..]
                .iter()
                .take_while(|arg| !matches!(arg, Argument::Written(expr) if !self.is_inert(expr)));
            let (now, later) = args.split_at(awaited + inert.count());
            let now: Vec<Var> = now.iter().map(|&arg| self.argument(arg)).collect();
            self.at(span);
            (function, arity, args) = (self.b.apply(function, &now), 0, later);
        }
        function
    }

    fn argument(&mut self, argument: Argument<'_>) -> Var {
        match argument {
            Argument::Written(expr) => self.expression(expr),
            Argument::Piped(var) => var,
        }
    }

    /// Whether evaluating an expression has no effect, depends on none, and cannot raise.
    fn is_inert(&self, expr: &Expr) -> bool {
        match &*expr.kind {
            ExprKind::Literal(_) | ExprKind::Value(_) | ExprKind::Constructor(_) | ExprKind::Primitive(_) => true,
            ExprKind::Fn(_) => true,
            ExprKind::Tuple(items) | ExprKind::List(items) => items.iter().all(|item| self.is_inert(item)),
            ExprKind::Record(None, fields) => fields.iter().all(|(_, value)| self.is_inert(value)),
            ExprKind::Chain(first, links) => {
                links.iter().all(|link| link.operator == Operator::Cons)
                    && operands(first, links).all(|it| self.is_inert(it))
            }
            ExprKind::Apply(head, args) if let ExprKind::Constructor(path) = &*head.kind => {
                self.peek_constructor(path).is_some_and(|constructor| args.len() <= constructor.fields())
                    && args.iter().all(|arg| self.is_inert(arg))
            }
            _ => false,
        }
    }
}
