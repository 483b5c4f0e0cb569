//! Substitution: of types for parameters, and of type functions for the types that a signature binds.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::memo::Memo;
use super::{Args, FLEXIBLE, Head, Inference, PARAMETERS, Tycon, Type, VARIABLES};

/// A function from types to types that changes only some nodes.
pub(super) trait Rewrite {
    /// It leaves alone what holds none of these.
    const CONTENTS: u8;

    fn memo(&mut self) -> &mut Memo<Type>;

    /// What a node becomes, unless that is just the same head over its new arguments.
    fn replace(&mut self, ty: &Type) -> Option<Type>;

    fn rewrite(&mut self, ty: &Type) -> Type {
        if ty.0.contents & Self::CONTENTS == 0 {
            return ty.clone();
        }
        if let Some(known) = self.memo().get(ty) {
            return known;
        }
        let result = self.replace(ty).unwrap_or_else(|| {
            let args: Args = ty.args().iter().map(|arg| self.rewrite(arg)).collect();
            let is_same = args.iter().zip(ty.args()).all(|(new, old)| new.address() == old.address());
            if is_same { ty.clone() } else { Type::new(ty.head().clone(), args) }
        });
        self.memo().set(ty, result.clone());
        result
    }
}

struct Substitution<'a>(&'a [Type], Memo<Type>);

impl Rewrite for Substitution<'_> {
    const CONTENTS: u8 = PARAMETERS;

    fn memo(&mut self) -> &mut Memo<Type> {
        &mut self.1
    }

    fn replace(&mut self, ty: &Type) -> Option<Type> {
        let Head::Parameter(index) = ty.head() else { return None };
        Some(self.0.get(*index as usize).cloned().unwrap_or_else(Type::error))
    }
}

struct Solutions<'a>(&'a Inference, Memo<Type>);

impl Rewrite for Solutions<'_> {
    const CONTENTS: u8 = VARIABLES;

    fn memo(&mut self) -> &mut Memo<Type> {
        &mut self.1
    }

    fn replace(&mut self, ty: &Type) -> Option<Type> {
        let solution = self.0.follow(ty);
        (solution.address() != ty.address()).then(|| self.rewrite(solution))
    }
}

impl Inference {
    /// Puts its solution for each variable, since a realisation does not look through variables.
    pub fn solved(&self, ty: &Type) -> Type {
        Solutions(self, Memo::default()).rewrite(ty)
    }
}

impl Type {
    /// Replaces its parameters.
    pub fn substitute(&self, args: &[Type]) -> Type {
        if args.is_empty() { self.clone() } else { Substitution(args, Memo::default()).rewrite(self) }
    }

    /// Adds the types in it that files have left open.
    pub fn find_undecided(&self, found: &mut Vec<Tycon>) {
        self.find_flexible(&mut Memo::default(), &mut |tycon| {
            found.extend(tycon.is_undecided.then(|| tycon.clone()));
        });
    }

    pub fn find_flexible(&self, memo: &mut Memo<()>, visit: &mut impl FnMut(&Tycon)) {
        if self.0.contents & FLEXIBLE != 0 && memo.is_first_visit(self, self) {
            self.tycon().filter(|tycon| tycon.is_flexible).into_iter().for_each(&mut *visit);
            self.args().iter().for_each(|arg| arg.find_flexible(memo, visit));
        }
    }
}

/// Maps the types that a signature binds to type functions (section 5.2 of the Definition).
#[derive(Default)]
pub(crate) struct Realisation {
    functions: FxHashMap<u64, Type>,
    generation: Option<Generation>,
    memo: Memo<Type>,
}

impl Realisation {
    pub fn insert(&mut self, tycon: &Tycon, function: Type) {
        self.functions.insert(tycon.id, function);
        self.memo = Memo::default();
    }

    /// Maps the types with these ids, and gives a new type for each that a functor makes.
    pub fn of_application(functions: impl Iterator<Item = (u64, Type)>, generation: Generation) -> Realisation {
        Realisation { functions: functions.collect(), generation: Some(generation), memo: Memo::default() }
    }

    pub fn get(&self, tycon: &Tycon) -> Option<&Type> {
        self.functions.get(&tycon.id)
    }

    /// The type constructors at the heads of what it maps to.
    pub fn images(&self) -> impl Iterator<Item = &Tycon> {
        self.functions.values().filter_map(Type::tycon)
    }

    pub fn is_empty(&self) -> bool {
        self.functions.is_empty()
    }

    pub fn apply(&mut self, ty: &Type) -> Type {
        self.rewrite(ty)
    }
}

impl Rewrite for Realisation {
    const CONTENTS: u8 = FLEXIBLE;

    fn memo(&mut self) -> &mut Memo<Type> {
        &mut self.memo
    }

    fn replace(&mut self, ty: &Type) -> Option<Type> {
        if let (Head::Alias(alias), Some(generation)) = (ty.head(), &self.generation) {
            let alias = generation.alias(alias)?;
            return Some(Type::new(Head::Alias(alias), ty.args().iter().map(|arg| self.rewrite(arg)).collect()));
        }
        let tycon = ty.tycon()?;
        let function = match self.get(tycon) {
            Some(function) => function.clone(),
            None => {
                let generation = self.generation.as_ref().filter(|it| it.functor == tycon.owner_functor)?.clone();
                let function = self.generate(tycon, &generation).as_function();
                self.functions.entry(tycon.id).or_insert(function).clone()
            }
        };
        Some(function.substitute(&ty.args().iter().map(|arg| self.rewrite(arg)).collect::<Args>()))
    }
}

/// One application of a functor.
#[derive(Clone)]
pub(crate) struct Generation {
    /// The [owner](super::TyconInfo::owner_functor) of the types that it replaces.
    pub functor: u64,
    /// Tells it from every other application.
    pub seed: u64,
    /// These three are for the new types.
    pub owner_functor: u64,
    pub prefix: SmolStr,
    pub born: u32,
}
