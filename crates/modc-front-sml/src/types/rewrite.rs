//! Substitution: of types for parameters, and of type functions for the types that a signature binds.

use rustc_hash::FxHashMap;

use super::{Args, FLEXIBLE, Head, PARAMETERS, Tycon, Type, UNDECIDED};

/// What a walk has found out about the nodes that it has seen. Most walks are short, and never need the table.
pub(crate) struct Memo<T> {
    steps: u32,
    /// Holds the nodes too, so that their addresses are not used again.
    seen: FxHashMap<(usize, usize), (Type, Type, T)>,
}

const FREE_STEPS: u32 = 200;

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Memo { steps: 0, seen: FxHashMap::default() }
    }
}

impl<T: Clone> Memo<T> {
    pub fn steps(&self) -> u32 {
        self.steps
    }

    pub fn get(&mut self, ty: &Type) -> Option<T> {
        self.get_pair(ty, ty)
    }

    pub fn set(&mut self, ty: &Type, value: T) {
        self.set_pair(ty, ty, value);
    }

    fn get_pair(&mut self, a: &Type, b: &Type) -> Option<T> {
        self.steps = self.steps.saturating_add(1);
        (self.steps > FREE_STEPS).then(|| self.seen.get(&(a.address(), b.address())))?.map(|entry| entry.2.clone())
    }

    fn set_pair(&mut self, a: &Type, b: &Type, value: T) {
        if self.steps > FREE_STEPS {
            self.seen.insert((a.address(), b.address()), (a.clone(), b.clone(), value));
        }
    }
}

impl Memo<()> {
    pub fn is_first_visit(&mut self, a: &Type, b: &Type) -> bool {
        let is_first = self.get_pair(a, b).is_none();
        self.set_pair(a, b, ());
        is_first
    }
}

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

impl Type {
    /// Replaces its parameters.
    pub fn substitute(&self, args: &[Type]) -> Type {
        if args.is_empty() { self.clone() } else { Substitution(args, Memo::default()).rewrite(self) }
    }

    /// Whether each of so many parameters occurs in it.
    pub fn uses_parameters(&self, count: usize) -> bool {
        (0..count).all(|index| self.has_parameter(index as u32, &mut Memo::default()))
    }

    /// Adds the types in it that files have left open.
    pub fn find_undecided(&self, memo: &mut Memo<()>, found: &mut Vec<Tycon>) {
        if self.0.contents & FLEXIBLE != 0 && memo.is_first_visit(self, self) {
            found.extend(self.tycon().filter(|tycon| tycon.name.starts_with(UNDECIDED)).cloned());
            self.args().iter().for_each(|arg| arg.find_undecided(memo, found));
        }
    }

    fn has_parameter(&self, index: u32, memo: &mut Memo<()>) -> bool {
        if self.0.contents & PARAMETERS == 0 || !memo.is_first_visit(self, self) {
            return false;
        }
        *self.head() == Head::Parameter(index) || self.args().iter().any(|arg| arg.has_parameter(index, memo))
    }
}

/// Maps the types that a signature binds to type functions (section 5.2 of the Definition).
#[derive(Default)]
pub(crate) struct Realisation {
    functions: FxHashMap<u64, Type>,
    memo: Memo<Type>,
}

impl Realisation {
    pub fn insert(&mut self, tycon: &Tycon, function: Type) {
        self.functions.insert(tycon.id, function);
        self.memo = Memo::default();
    }

    pub fn get(&self, tycon: &Tycon) -> Option<&Type> {
        self.functions.get(&tycon.id)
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
        let function = self.get(ty.tycon()?)?.clone();
        Some(function.substitute(&ty.args().iter().map(|arg| self.rewrite(arg)).collect::<Args>()))
    }
}
