//! Types, as the Definition's static semantics has them.
//!
//! A type is a shared tree. It may share so much that walking it as a tree would never end, so every walk goes through
//! a [`Memo`], and each node notes what lies below it, which lets most walks stop at the top.

mod builtin;
mod coerce;
mod difference;
mod generate;
mod infer;
mod memo;
mod represent;
mod representation;
mod rewrite;
mod scheme;
mod show;

use std::cmp::Ordering;
use std::sync::atomic::{self, AtomicU8};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::foreign::Hidden;
use crate::syntax::ast::Symbol;
pub(crate) use builtin::{Base, Class};
pub(crate) use difference::{Difference, Disagreement, TypeStep};
pub(crate) use generate::{LONGEST_PATH, obstacles_to_equality};
pub(crate) use infer::{Clash, Inference, Sort};
pub(crate) use memo::Memo;
pub(crate) use representation::Representation;
pub(crate) use rewrite::{Generation, Realisation};
pub(crate) use scheme::Scheme;
pub(crate) use show::Printer;

#[derive(Clone)]
pub(crate) struct Type(Arc<Node>);

struct Node {
    head: Head,
    args: Args,
    /// Which of [`VARIABLES`], [`PARAMETERS`] and [`FLEXIBLE`] are in it.
    contents: u8,
    /// The latest [`TyconInfo::born`] in it.
    latest: u32,
}

pub(crate) type Args = SmallVec<[Type; 2]>;

const VARIABLES: u8 = 1;
const PARAMETERS: u8 = 2;
const FLEXIBLE: u8 = 4;

#[derive(Clone, PartialEq)]
pub(crate) enum Head {
    /// One that [`Inference`] may yet solve.
    Variable(u32),
    /// Of a scheme or a type function.
    Parameter(u32),
    Con(Tycon),
    /// Of any width but one.
    Tuple,
    /// The labels are sorted by [`compare_labels`], and are not those of a tuple.
    Record(Arc<[Symbol]>),
    Function,
    /// Its one argument, under the name that the user gave it.
    Alias(Alias),
    /// Stands where an error was reported, and fits everything.
    Error,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Alias {
    pub name: SmolStr,
    pub kind: AliasKind,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum AliasKind {
    Plain,
    /// A functor declares it, and each application puts its own path before the name.
    InFunctor,
    /// The library's `int` or `word`, where that keeps its size under other default types.
    Sized,
    /// The library's `int`, where that stands for `Position.int`.
    Position,
}

impl Type {
    pub fn new(head: Head, args: Args) -> Type {
        let own = match &head {
            Head::Variable(_) => (VARIABLES, 0),
            Head::Parameter(_) => (PARAMETERS, 0),
            Head::Con(tycon) => (if tycon.is_flexible { FLEXIBLE } else { 0 }, tycon.born),
            Head::Alias(Alias { kind: AliasKind::InFunctor, .. }) => (FLEXIBLE, 0),
            _ => (0, 0),
        };
        let (contents, latest) = args.iter().fold(own, |(a, b), arg| (a | arg.0.contents, b.max(arg.0.latest)));
        Type(Arc::new(Node { head, args, contents, latest }))
    }

    pub fn error() -> Type {
        Type::new(Head::Error, Args::new())
    }

    pub fn alias(name: SmolStr, kind: AliasKind, ty: Type) -> Type {
        Type::new(Head::Alias(Alias { name, kind }), [ty].into_iter().collect())
    }

    pub fn parameter(index: usize) -> Type {
        Type::new(Head::Parameter(index as u32), Args::new())
    }

    pub fn con(tycon: &Tycon, args: impl IntoIterator<Item = Type>) -> Type {
        Type::new(Head::Con(tycon.clone()), args.into_iter().collect())
    }

    pub fn function(from: Type, to: Type) -> Type {
        Type::new(Head::Function, [from, to].into())
    }

    pub fn tuple(fields: impl IntoIterator<Item = Type>) -> Type {
        Type::new(Head::Tuple, fields.into_iter().collect())
    }

    /// The fields may come in any order.
    pub fn record(mut fields: Vec<(Symbol, Type)>) -> Type {
        fields.sort_by(|a, b| compare_labels(&a.0, &b.0));
        let is_tuple = fields.len() != 1 && fields.iter().zip(1..).all(|(it, n)| it.0.parse::<usize>() == Ok(n));
        let head = if is_tuple { Head::Tuple } else { Head::Record(fields.iter().map(|it| it.0.clone()).collect()) };
        Type::new(head, fields.into_iter().map(|(_, ty)| ty).collect())
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    pub fn args(&self) -> &[Type] {
        &self.0.args
    }

    /// Whether a realisation or inference may replace any part of it.
    pub fn is_open(&self) -> bool {
        self.0.contents & (VARIABLES | FLEXIBLE) != 0
    }

    pub fn is_record(&self) -> bool {
        matches!(self.head(), Head::Tuple | Head::Record(_))
    }

    /// The index of a record's field.
    pub fn find_field(&self, label: &str) -> Option<usize> {
        match self.head() {
            Head::Record(labels) => labels.binary_search_by(|other| compare_labels(other, label)).ok(),
            Head::Tuple => label.parse::<usize>().ok()?.checked_sub(1).filter(|index| *index < self.args().len()),
            _ => None,
        }
    }

    pub fn tycon(&self) -> Option<&Tycon> {
        if let Head::Con(tycon) = self.head() { Some(tycon) } else { None }
    }

    pub fn without_alias(&self) -> &Type {
        let mut ty = self;
        while let Head::Alias(_) = ty.head() {
            ty = &ty.args()[0];
        }
        ty
    }

    /// Identifies the node while it lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

/// Numeric labels come first, by value.
pub(crate) fn compare_labels(a: &str, b: &str) -> Ordering {
    let digits = |label: &str| if label.starts_with(|c: char| c.is_ascii_digit()) { label.len() } else { usize::MAX };
    digits(a).cmp(&digits(b)).then_with(|| a.cmp(b))
}

/// What the Definition calls a type name.
#[derive(Clone)]
pub(crate) struct Tycon(Arc<TyconInfo>);

pub(crate) struct TyconInfo {
    /// A hash of its module and path, so the same in every file.
    pub id: u64,
    /// How messages show it.
    pub name: SmolStr,
    pub arity: usize,
    /// That of a type with one constructor is settled only once its argument is known.
    pub representation: OnceLock<Representation>,
    /// How C takes the type that an abstract one hides, if it can.
    pub hidden: OnceLock<Hidden>,
    /// Whether a [`Realisation`] may replace it, as when a signature binds it.
    pub is_flexible: bool,
    /// Whether it stands for a type that a file or a functor has left open, and that a later one may decide.
    pub is_undecided: bool,
    /// Whether it stands for a type variable of a specification, while a value is matched against that.
    pub is_arbitrary: bool,
    /// The digest of the name of the functor whose body makes it, or else zero.
    pub owner_functor: u64,
    pub dependence: OnceLock<Dependence>,
    /// When it was declared, by the clock of this file's [`Inference`]; zero if in another file.
    pub born: u32,
    /// It is settled only once the constructors are known.
    pub equality: AtomicU8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Equality {
    Never,
    IfArguments,
    Always,
}

impl TyconInfo {
    /// One that no realisation replaces, as if from another file.
    pub fn rigid(id: u64, name: SmolStr, arity: usize, equality: Equality) -> TyconInfo {
        let (representation, hidden, dependence, equality) =
            (OnceLock::new(), OnceLock::new(), OnceLock::new(), equality.into());
        TyconInfo {
            id,
            name,
            arity,
            representation,
            hidden,
            is_flexible: false,
            is_undecided: false,
            is_arbitrary: false,
            owner_functor: 0,
            dependence,
            born: 0,
            equality,
        }
    }
}

impl Tycon {
    /// Identifies this copy while it lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub fn representation(&self) -> Representation {
        self.0.representation.get().copied().unwrap_or(Representation::Any)
    }

    pub fn new(info: TyconInfo) -> Tycon {
        Tycon(Arc::new(info))
    }

    pub fn equality(&self) -> Equality {
        [Equality::Never, Equality::IfArguments, Equality::Always]
            [usize::from(self.0.equality.load(atomic::Ordering::Relaxed)).min(2)]
    }

    pub fn set_equality(&self, equality: Equality) {
        self.0.equality.store(equality as u8, atomic::Ordering::Relaxed);
    }

    /// It, applied to its own parameters.
    pub fn as_function(&self) -> Type {
        Type::con(self, (0..self.arity).map(Type::parameter))
    }
}

impl From<Equality> for AtomicU8 {
    fn from(equality: Equality) -> AtomicU8 {
        AtomicU8::new(equality as u8)
    }
}

impl std::ops::Deref for Tycon {
    type Target = TyconInfo;

    fn deref(&self) -> &TyconInfo {
        &self.0
    }
}

impl PartialEq for Tycon {
    fn eq(&self, other: &Tycon) -> bool {
        self.id == other.id
    }
}

/// It never mentions its own type, nor one that is declared with it.
#[derive(Clone)]
pub(crate) enum Dependence {
    Data {
        /// The argument of its only constructor.
        wraps: Option<Type>,
        /// Unless this is empty, the type admits equality once all of these do.
        equal_if: Vec<Type>,
    },
    Abstract {
        hides: Type,
        /// See [`Type::always_admits_equality`].
        in_library: bool,
    },
}
