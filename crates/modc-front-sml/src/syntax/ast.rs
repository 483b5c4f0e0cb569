//! The syntax tree, after the grammar of the Definition.
//!
//! Infix operators are resolved, so `a + b` is `+` applied to a tuple. The parser has checked the syntactic
//! restrictions (sections 2.9 and 3.5) that need no environment, and has expanded the derived forms not listed here.

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

pub use crate::lexer::token::{Literal, Span};

pub type Symbol = SmolStr;

/// An identifier, a record's label, or a type variable with its primes.
#[derive(Clone, Debug)]
pub struct Ident {
    pub name: Symbol,
    pub span: Span,
}

/// A long identifier, as `A.B.x`.
#[derive(Clone, Debug)]
pub struct Path {
    pub structures: Vec<Symbol>,
    pub name: Symbol,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fixity {
    Nonfix,
    Left(u8),
    Right(u8),
}

#[derive(Debug)]
pub struct Ty {
    pub kind: TyKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TyKind {
    Var(Symbol),
    Record(Vec<(Ident, Ty)>),
    /// Of two or more.
    Tuple(Vec<Ty>),
    Apply(Vec<Ty>, Path),
    Function(Box<Ty>, Box<Ty>),
}

#[derive(Debug)]
pub struct Pat {
    pub kind: PatKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum PatKind {
    Wildcard,
    /// Never a real.
    Literal(Literal),
    /// A variable, or a constructor without an argument.
    Name(Path),
    Construct(Path, Box<Pat>),
    /// `{x, y : int as p}` has been expanded to `{x = x, y = y : int as p}`.
    Record {
        fields: Vec<(Ident, Pat)>,
        is_flexible: bool,
    },
    /// Of none, or of two or more.
    Tuple(Vec<Pat>),
    List(Vec<Pat>),
    Vector(Vec<Pat>),
    Typed(Box<Pat>, Box<Ty>),
    /// `x : t as p` is `x as (p : t)`.
    Layered(Ident, Box<Pat>),
    Or(Vec<Pat>),
}

#[derive(Debug)]
pub struct Exp {
    pub kind: ExpKind,
    /// Parentheses around it are not included.
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpKind {
    Literal(Literal),
    Name(Path),
    /// In the order written, which is that of evaluation. Puns have been expanded.
    Record(Vec<(Ident, Exp)>),
    /// `#label`
    Selector(Ident),
    /// Of none, or of two or more.
    Tuple(Vec<Exp>),
    List(Vec<Exp>),
    Vector(Vec<Exp>),
    /// Of two or more.
    Sequence(Vec<Exp>),
    Let(Vec<Dec>, Box<Exp>),
    Apply(Box<Exp>, Box<Exp>),
    Typed(Box<Exp>, Box<Ty>),
    AndAlso(Box<Exp>, Box<Exp>),
    OrElse(Box<Exp>, Box<Exp>),
    Handle(Box<Exp>, Vec<Rule>),
    Raise(Box<Exp>),
    If(Box<Exp>, Box<Exp>, Box<Exp>),
    While(Box<Exp>, Box<Exp>),
    Case(Box<Exp>, Vec<Rule>),
    Fn(Vec<Rule>),
    /// `_prim "name" : ty`
    Primitive(Ident, Box<Ty>),
    Import(Box<Import>),
}

/// `_import "name" attributes : ty;`, or the same with `_export`, `_address` or `_symbol`.
#[derive(Debug)]
pub struct Import {
    pub kind: ImportKind,
    /// `None` for `*`.
    pub name: Option<Ident>,
    pub ty: Ty,
}

#[derive(Clone, Copy, Debug)]
pub enum ImportKind {
    Function { is_pure: bool, is_reentrant: bool },
    Export { is_public: bool },
    Address,
    Variable { defines: bool, is_public: bool },
}

#[derive(Debug)]
pub struct Rule {
    pub pat: Pat,
    pub body: Exp,
}

/// A declaration of any level. The parser allows each kind only where the grammar does. Fixity directives leave
/// nothing here, `do e` is `val () = e`, and an expression at the top level is `val it = e`.
#[derive(Debug)]
pub struct Dec {
    pub kind: DecKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum DecKind {
    /// The bindings after a `rec` are the recursive ones. Each of those is a `fn`, perhaps with types.
    Val {
        tyvars: Vec<Ident>,
        plain: Vec<Rule>,
        recursive: Vec<Rule>,
    },
    Fun {
        tyvars: Vec<Ident>,
        functions: Vec<Function>,
    },
    Type(Vec<TypeBinding>),
    Datatype(Datatypes),
    /// `datatype t = datatype u`
    Replicate(Ident, Path),
    Abstype(Datatypes, Vec<Dec>),
    Exception(Vec<ExceptionBinding>),
    Local(Vec<Dec>, Vec<Dec>),
    Open(Vec<Path>),
    /// `structure A : S = e` is `structure A = e : S`.
    Structure(Vec<(Ident, Str)>),
    Signature(Vec<(Ident, Sig)>),
    Functor(Vec<Functor>),
    Overload(Box<Overload>),
}

/// `_overload priority name : ty as variant and variant`
#[derive(Debug)]
pub struct Overload {
    pub priority: Option<u8>,
    pub name: Ident,
    pub ty: Ty,
    pub variants: Vec<Path>,
}

#[derive(Debug)]
pub struct Function {
    /// As the first clause has it.
    pub name: Ident,
    /// All have the same number of patterns, one or more.
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub struct Clause {
    /// Where it names its function.
    pub name: Span,
    pub params: Vec<Pat>,
    /// With the result's type, if one is given, as an [`ExpKind::Typed`].
    pub body: Exp,
}

#[derive(Debug)]
pub struct TypeBinding {
    pub tyvars: Vec<Ident>,
    pub name: Ident,
    pub ty: Ty,
}

#[derive(Debug)]
pub struct Datatypes {
    pub bindings: Vec<DatatypeBinding>,
    pub withtype: Vec<TypeBinding>,
}

#[derive(Debug)]
pub struct DatatypeBinding {
    pub tyvars: Vec<Ident>,
    pub name: Ident,
    pub constructors: Vec<(Ident, Option<Ty>)>,
}

#[derive(Debug)]
pub enum ExceptionBinding {
    New(Ident, Option<Ty>),
    Alias(Ident, Path),
}

#[derive(Debug)]
pub struct Str {
    pub kind: StrKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StrKind {
    Struct(Vec<Dec>),
    Name(Path),
    Ascribe {
        structure: Box<Str>,
        signature: Box<Sig>,
        is_opaque: bool,
    },
    /// `F (decs)` is `F (struct decs end)`.
    Apply(Ident, Box<Str>),
    Let(Vec<Dec>, Box<Str>),
    /// `_import "Geo.Point" : SIGNATURE`, for a module in an untyped language.
    Import(Ident, Box<Sig>),
    /// `_export Stack`, which offers a structure to untyped languages.
    Export(Ident),
}

#[derive(Debug)]
pub struct Sig {
    pub kind: SigKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum SigKind {
    Sig(Vec<Spec>),
    Name(Ident),
    /// With all of its `where type` and `and type` clauses.
    Where(Box<Sig>, Vec<WhereType>),
}

#[derive(Debug)]
pub struct WhereType {
    pub tyvars: Vec<Ident>,
    pub name: Path,
    pub ty: Ty,
}

#[derive(Debug)]
pub struct Spec {
    pub kind: SpecKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum SpecKind {
    Val(Vec<(Ident, Ty)>),
    /// Either all have a definition or none has. With `is_equality`, none has.
    Type {
        descriptions: Vec<TypeDescription>,
        is_equality: bool,
    },
    Datatype(Datatypes),
    Replicate(Ident, Path),
    Exception(Vec<(Ident, Option<Ty>)>),
    Structure(Vec<(Ident, Sig)>),
    /// `include A B` is two of these.
    Include(Sig),
    /// Like the next, it applies to the specifications before it in the same list.
    SharingTypes(Vec<Path>),
    SharingStructures(Vec<Path>),
}

#[derive(Debug)]
pub struct TypeDescription {
    pub tyvars: Vec<Ident>,
    pub name: Ident,
    pub definition: Option<Ty>,
}

#[derive(Debug)]
pub struct Functor {
    pub name: Ident,
    /// `None` for `functor F (specs)`, whose body and result signature see the specifications unqualified.
    pub parameter: Option<Ident>,
    pub signature: Sig,
    /// With the result's signature, if one is given, as a [`StrKind::Ascribe`].
    pub body: Str,
}

#[derive(Debug, Default)]
pub struct Program {
    /// The runs of declarations between semicolons. Each settles its own overloading and flexible records.
    pub groups: Vec<Vec<Dec>>,
    /// The last directive for each identifier that is still in force at the end, sorted.
    pub fixities: Vec<(Symbol, Fixity)>,
}
