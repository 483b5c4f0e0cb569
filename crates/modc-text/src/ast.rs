//! A module as it is written.

use std::ops::Range;

use modc_ir::{Columns, Constant, Control, Directive, Foreign, Name, Operation, Position, Promise};
use smol_str::SmolStr;

pub type Span = Range<usize>;

/// A word or a string.
#[derive(Clone, Debug, Default)]
pub struct Ident {
    pub text: SmolStr,
    pub span: Span,
}

/// What must be known of a module before any is read.
#[derive(Clone, Debug, Default)]
pub struct Header {
    pub name: Ident,
    pub is_trusted: bool,
    pub is_typed: bool,
    /// Whether it is compiled as a module of a standard library is.
    pub is_library: bool,
    /// The file that its places point into.
    pub source: Option<Ident>,
    pub imports: Vec<Ident>,
    pub control: Control,
    /// The C libraries that it needs.
    pub libraries: Vec<Ident>,
}

pub enum Item<'s> {
    Data(Ident, Vec<Case>),
    /// One with its identity, the name that is shown, and how each field is stored.
    Constructor(Case, u64, SmolStr, Vec<Option<Columns>>),
    /// How an uncaught exception shows the argument of a constructor.
    Format(Ident, Vec<u8>),
    ExportValue(Ident),
    ExportData(Ident),
    /// A value that nothing sets.
    Declare(Ident),
    Renumber(Directive),
    Function(Ident, Function<'s>),
    Value(Ident, Function<'s>),
    /// With the values that it sets.
    Initializer(Option<Ident>, Function<'s>, Vec<Ident>),
}

/// A position in the module's source, and for code from another file the one there.
#[derive(Clone, Copy, PartialEq)]
pub struct SourcePlace(pub Position, pub Option<Position>);

pub struct Function<'s> {
    pub span: Span,
    pub params: Vec<Binder<'s>>,
    pub place: Option<SourcePlace>,
    pub is_typed: Option<bool>,
    pub type_digest: Option<u32>,
    pub is_stand_in: bool,
    pub is_anonymous: bool,
    /// The module and the path of the file that holds its text, if that is not the module's source.
    pub written_in: Option<Name>,
    pub body: Vec<Block<'s>>,
}

pub struct Binder<'s> {
    /// With its `%`.
    pub text: &'s str,
    pub span: Span,
    pub promise: Option<Promise>,
}

pub struct Block<'s> {
    /// It is empty for the first block in braces.
    pub label: Ident,
    pub params: Vec<Binder<'s>>,
    pub stmts: Vec<Placed<Stmt<'s>>>,
    pub exit: Placed<Exit<'s>>,
}

pub struct Placed<T> {
    pub place: Option<SourcePlace>,
    pub span: Span,
    pub it: T,
}

pub enum Stmt<'s> {
    Let(Option<Binder<'s>>, Expr<'s>),
    /// Each with its label.
    Group(Vec<(Binder<'s>, Option<SmolStr>, Function<'s>)>),
}

/// A member of this module, or of an import.
pub struct Path {
    pub module: Option<Ident>,
    pub name: Ident,
}

pub enum Shape {
    Tuple(u32),
    Record(Vec<SmolStr>),
    Constructor(Path),
}

pub struct Expr<'s> {
    pub span: Span,
    pub head: Head<'s>,
    pub operands: Vec<Expr<'s>>,
}

pub enum Head<'s> {
    Variable(&'s str),
    Global(Path),
    Constant(Constant),
    /// The first operand is the function.
    Call,
    Operation(Operation),
    Make(Shape),
    List,
    Field(Shape, u32),
    SetField(Shape, u32),
    Select(SmolStr),
    Replace(SmolStr),
    Set(Ident),
    Foreign(Foreign),
    /// A call from which C may call back.
    Reentrant(Foreign),
    /// Has C's calls of what this defines run the operand.
    Callback(Foreign),
}

pub enum Test {
    Plain(modc_ir::Test),
    Shape(Shape),
}

pub enum Exit<'s> {
    Return(Expr<'s>),
    Jump(Ident, Vec<Expr<'s>>),
    Branch(Expr<'s>, Ident, Ident),
    Switch(Expr<'s>, Vec<(Test, Span, Ident)>, Option<Ident>),
    Raise(Expr<'s>, Option<Expr<'s>>),
    Try(Vec<Block<'s>>, Ident),
    Unreachable,
}

/// A constructor as it is declared.
pub struct Case {
    pub name: Ident,
    pub fields: u32,
    pub is_mutable: bool,
}
