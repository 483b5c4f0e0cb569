//! The syntax tree. What generated code makes long is a vector here, not a nest.

use modc_plugin::{Constant, Foreign};
use smol_str::SmolStr;

use super::Span;
use crate::primitive::Primitive;

#[derive(Clone, Debug)]
pub(crate) struct Ident {
    pub text: SmolStr,
    pub span: Span,
}

/// A name, after the modules that lead to it.
#[derive(Debug)]
pub(crate) struct Path {
    pub modules: Vec<Ident>,
    pub name: Ident,
}

#[derive(Debug)]
pub(crate) enum Declaration {
    Val(Pattern, Expr),
    Fun(Vec<Binding>),
    /// The constructors, each with its number of fields.
    Data(Ident, Vec<(Ident, usize)>),
    Mod(Ident, Module),
    /// A C function.
    Foreign(Ident, Primitive),
    /// A function for C to call, with whether each parameter is a `string option`.
    ForeignExport(Ident, Foreign, Vec<bool>),
    Export(Vec<Ident>),
    Do(Expr),
    /// One with a syntax error, and the names that it may have been meant to define.
    Broken(Vec<SmolStr>),
}

#[derive(Debug)]
pub(crate) struct Binding {
    pub name: Ident,
    pub lambda: Lambda,
}

#[derive(Debug)]
pub(crate) struct Lambda {
    pub params: Vec<Pattern>,
    pub body: Expr,
}

#[derive(Debug)]
pub(crate) enum Module {
    Path(Path),
    Body(Vec<Declaration>),
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub kind: Box<ExprKind>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Literal(Constant),
    Value(Path),
    Constructor(Path),
    Primitive(SmolStr),
    Fn(Lambda),
    /// Each step is in the scope of those before it.
    Block(Vec<Step>, Expr),
    /// The conditions of a chain of `else if`, each with its branch, and the last `else`.
    If(Vec<(Expr, Expr)>, Option<Expr>),
    Raise(Expr),
    /// Operands, with operators of one precedence between them.
    Chain(Expr, Vec<Link>),
    Negate(Expr),
    Read(Expr),
    Apply(Expr, Vec<Expr>),
    Select(Expr, Vec<Ident>),
    /// The record to copy, if any, and the fields as written.
    Record(Option<Expr>, Vec<(Ident, Expr)>),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Case(Expr, Vec<Arm>),
    Try(Expr, Vec<Arm>),
}

#[derive(Debug)]
pub(crate) enum Step {
    Let(Pattern, Expr),
    Fun(Vec<Binding>),
    With(Module),
    Do(Expr),
}

/// An operator and the operand after it.
#[derive(Debug)]
pub(crate) struct Link {
    pub operator: Operator,
    pub span: Span,
    pub operand: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Assign,
    Pipe,
    Or,
    And,
    Equal,
    NotEqual,
    /// This and `Arith` have the name of their operation.
    Compare(&'static str),
    Cons,
    Concat,
    Arith(&'static str),
}

#[derive(Debug)]
pub(crate) struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum PatternKind {
    Any,
    Variable(Ident),
    Literal(Constant),
    As(Box<Pattern>, Vec<Ident>),
    Or(Vec<Pattern>),
    Constructor(Path, Vec<Pattern>),
    Record(Vec<(Ident, Pattern)>),
    Tuple(Vec<Pattern>),
    /// The items, and the rest of the list if they were joined by `::`.
    List(Vec<Pattern>, Option<Box<Pattern>>),
}
