//! The state that the [checker](super::Checker) holds for its parts. Each part's own file has the rules that use it.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::coverage::RuleUse;
use crate::env::{Access, Definition, EnvEntry, Variant};
use crate::syntax::ast::{Ident, Span, Symbol};
use crate::term::{Application, Pattern, Segment, Term};
use crate::types::{Realisation, Tycon, Type};
use crate::{Namespace, library};

/// A [`Body`](crate::term::Body) that is being checked.
#[derive(Default)]
pub(super) struct OpenBody {
    pub id: SmolStr,
    /// See [`crate::types::TyconInfo::owner_functor`].
    pub owner_functor: u64,
    /// How often each path was given to a type, an exception, a functor or an application.
    pub paths: FxHashMap<SmolStr, u32>,
    /// The same for the top-level values.
    pub globals: FxHashMap<SmolStr, u32>,
    pub segments: Vec<Segment>,
    pub applications: Vec<Application>,
}

/// A use whose variant has yet to be chosen.
pub(super) struct Choice {
    pub name: Ident,
    pub priority: Option<u8>,
    pub variants: Arc<[Access]>,
    /// A tuple of the type of the use and those of the variants.
    pub types: Type,
    pub chosen: Rc<OnceCell<Term>>,
}

pub(super) enum Pending {
    Overloaded(Type),
    /// An overloaded constant that may not fit its type.
    Constant(Type, BigInt, Span),
    /// A real constant that is too large for 32 bits.
    LargeReal(Type, Span),
    /// A character or a string with a code above 255.
    WideText(Type, Span),
    Record(Type, Span),
    /// A polymorphic flexible record and an instance of it.
    SameLabels([Type; 2], Span),
    Choice(Box<Choice>),
    /// The value of an expression before a semicolon, or of a loop's body.
    Discarded(Type, Span),
    Match(Box<Match>),
}

pub(super) struct Match {
    pub patterns: Rc<[Vec<Pattern>]>,
    pub spans: Vec<Span>,
    pub usage: RuleUse,
    pub span: Span,
    /// How many errors had been reported when it was checked.
    pub errors: usize,
}

/// Those of earlier files and of applications that this file has met.
#[derive(Default)]
pub(super) struct Undecided {
    pub variables: Realisation,
    /// Those that no earlier file has decided, with their variables.
    pub open: Vec<(Tycon, Type)>,
}

#[derive(Default)]
pub(super) struct Uses {
    /// Whether declarations are noted here. They are not in a signature.
    pub is_on: bool,
    /// Each with a noun for it, until it is used.
    pub unused: BTreeMap<Definition, Option<(Ident, &'static str)>>,
    /// The constructors of each datatype, by the address of the variants, which are kept alive.
    pub constructors: FxHashMap<usize, (Arc<[Variant]>, Vec<Definition>)>,
    /// See [`RuleUse::members`]. They are noted even without `warnUnused`, which the other file may have.
    pub reached: FxHashSet<(Symbol, u64)>,
}

pub(super) struct Unbound {
    pub namespace: Namespace,
    pub name: Ident,
    /// How many later errors this one stands for.
    pub more_uses: usize,
    /// The part of the Basis Library that has it.
    pub part: Option<library::BasisPart>,
    pub help: Option<String>,
    pub cause: Option<Cause>,
}

pub(super) struct Cause {
    pub message: String,
    pub declaration: Ident,
    pub label: String,
    /// A declaration whose other errors all follow from this one.
    pub spoils: Option<Span>,
}

pub(super) enum Probe {
    /// Keeps the smallest thing that has the byte at this offset.
    Describe(u32, Option<(Span, Hit)>),
    /// Gathers what could stand for the name that has that byte.
    Complete(u32, BTreeMap<(Symbol, Namespace), Candidate>),
    /// Notes where each type is made, and how.
    Origins(FxHashMap<u64, (Span, String)>),
}

pub(super) enum Hit {
    /// With its type at this use, if it is a value.
    Name(Symbol, EnvEntry, Option<Type>),
    Typed(Type),
}

pub(super) enum Candidate {
    Entry(EnvEntry),
    /// What only an earlier file could say more of, at the price of reading it.
    Module,
    Field(Type),
}
