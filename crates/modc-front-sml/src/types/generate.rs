//! The types that a functor's body makes, of which each application gets its own.
//!
//! ```text
//! functor F (type t) = struct datatype d = D of t end
//! structure A = F (type t = int)      (* A.d admits equality, and is an integer at run time *)
//! ```
//!
//! Such a type keeps a [`Dependence`] of what the argument decides about it, so no application reads the body again.

use std::sync::OnceLock;

use smol_str::{SmolStr, format_smolstr};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::rewrite::Generation;
use super::{
    Alias, AliasKind, Base, Dependence, Equality, FLEXIBLE, Head, Inference, Memo, Realisation, Tycon, TyconInfo, Type,
};
use crate::foreign::Hidden;

/// Past this length paths stop growing, and ordinals tell them apart.
pub(crate) const LONGEST_PATH: usize = 200;

impl Generation {
    fn path_to(&self, name: &str) -> SmolStr {
        if name.len() > LONGEST_PATH { name.into() } else { format_smolstr!("{}{name}", self.prefix) }
    }

    /// What an alias becomes, if the functor declares it.
    pub(super) fn alias(&self, old: &Alias) -> Option<Alias> {
        let kind = if self.owner_functor == 0 { AliasKind::Plain } else { AliasKind::InFunctor };
        (old.kind == AliasKind::InFunctor).then(|| Alias { name: self.path_to(&old.name), kind })
    }
}

impl Dependence {
    /// What is left of it to keep. It is `None` if the argument decides nothing.
    pub fn pruned(self) -> Option<Dependence> {
        let varies = |ty: &Type| ty.varies(&mut Memo::default());
        match self {
            Dependence::Data { wraps, equal_if } => match wraps.filter(varies) {
                None if equal_if.is_empty() => None,
                wraps => Some(Dependence::Data { wraps, equal_if }),
            },
            Dependence::Abstract { ref hides, .. } => varies(hides).then_some(self),
        }
    }
}

impl TyconInfo {
    fn is_parameter(&self) -> bool {
        self.is_flexible && self.owner_functor == 0 && !self.is_undecided
    }
}

impl Type {
    /// The Basis says that `Array2.array` admits equality whatever it holds, which no signature can. So in the library
    /// an `eqtype` that hides such a type is one too.
    pub fn always_admits_equality(&self) -> bool {
        let ty = self.without_alias();
        ty.tycon().is_some_and(|tycon| tycon.equality() == Equality::Always)
            || ty.is_record() && ty.args().iter().all(Type::always_admits_equality)
    }

    /// Whether a functor's argument may change what its values are at run time, or to C.
    fn varies(&self, memo: &mut Memo<()>) -> bool {
        if self.0.contents & FLEXIBLE == 0 || !memo.is_first_visit(self, self) {
            return false;
        }
        match (self.tycon(), Base::of(self)) {
            (None, _) | (_, Some(Base::Array | Base::Vector | Base::Ref)) => {
                self.args().iter().any(|arg| arg.varies(memo))
            }
            (Some(tycon), _) => match tycon.dependence.get() {
                Some(dependence) => !matches!(dependence, Dependence::Data { wraps: None, .. }),
                None => tycon.is_parameter(),
            },
        }
    }

    /// Adds the parts that keep it from admitting equality. It is false if no argument can change one of them.
    fn find_obstacles(&self, memo: &mut Memo<()>, found: &mut Vec<Type>) -> bool {
        let waits = |tycon: &Tycon| matches!(tycon.dependence.get(), Some(Dependence::Data { equal_if, .. }) if !equal_if.is_empty());
        match self.head() {
            _ if !memo.is_first_visit(self, self) => true,
            Head::Function => false,
            Head::Con(tycon) if tycon.equality() == Equality::Always => true,
            Head::Con(tycon) if tycon.is_parameter() || waits(tycon) => {
                let is_same = |other: &Type| other.args().is_empty() && other.tycon() == Some(tycon);
                if !Inference::default().admits_equality(self) && !found.iter().any(is_same) {
                    found.push(self.clone());
                }
                true
            }
            Head::Con(tycon) if tycon.equality() == Equality::Never => false,
            _ => self.args().iter().all(|arg| arg.find_obstacles(memo, found)),
        }
    }
}

/// What must admit equality for all of these types to. It is `None` if they never can.
pub(crate) fn obstacles_to_equality<'t>(types: impl IntoIterator<Item = &'t Type>) -> Option<Vec<Type>> {
    let (mut memo, mut found) = (Memo::default(), Vec::new());
    types.into_iter().all(|ty| ty.find_obstacles(&mut memo, &mut found)).then_some(found)
}

impl Realisation {
    /// The application's counterpart of a type of the functor.
    pub(super) fn generate(&mut self, old: &Tycon, generation: &Generation) -> Tycon {
        let (mut representation, mut hidden) = (old.representation(), old.hidden.get().cloned());
        let (mut equality, types) = (old.equality(), Inference::default());
        let dependence = old.dependence.get().and_then(|dependence| match dependence {
            Dependence::Data { wraps, equal_if } => {
                let wraps = wraps.as_ref().map(|ty| self.apply(ty));
                representation = wraps.as_ref().map_or(representation, |ty| types.representation(ty));
                let needed: Vec<Type> = equal_if.iter().map(|ty| self.apply(ty)).collect();
                let left = obstacles_to_equality(&needed);
                if !needed.is_empty() && left.as_ref().is_some_and(Vec::is_empty) {
                    equality = Equality::IfArguments;
                }
                Dependence::Data { wraps, equal_if: left.unwrap_or_default() }.pruned()
            }
            Dependence::Abstract { hides, in_library } => {
                let hides = self.apply(hides);
                (representation, hidden) = (types.representation(&hides), Hidden::of(&hides));
                if *in_library && equality == Equality::IfArguments && hides.always_admits_equality() {
                    equality = Equality::Always;
                }
                Dependence::Abstract { hides, in_library: *in_library }.pruned()
            }
        });
        let is_undecided = old.is_undecided;
        Tycon::new(TyconInfo {
            id: xxh3_64_with_seed(&old.id.to_le_bytes(), generation.seed),
            name: if is_undecided { old.name.clone() } else { generation.path_to(&old.name) },
            arity: old.arity,
            representation: representation.into(),
            hidden: hidden.map(OnceLock::from).unwrap_or_default(),
            is_flexible: is_undecided || generation.owner_functor != 0,
            is_undecided,
            is_arbitrary: false,
            owner_functor: generation.owner_functor,
            dependence: dependence.map(OnceLock::from).unwrap_or_default(),
            born: generation.born,
            equality: equality.into(),
        })
    }
}
