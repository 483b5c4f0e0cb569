//! The names that are in scope.

use modc_plugin::{Constructor, Name, Var};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::interface::{Extent, Signature};
use crate::primitive::Primitive;

/// The index of a module's signature.
pub(super) type ModuleId = usize;

/// Stands for any module that an error has left unknown.
pub(super) const BROKEN: ModuleId = 0;

/// What a value's name means. `arity` is how many arguments it is sure to take before anything happens, or zero.
#[derive(Clone, Debug)]
pub(super) enum Value {
    Local { var: Var, arity: usize },
    Global { name: Name, arity: usize, primitive: Option<Primitive> },
}

#[derive(Default)]
pub(super) struct Scope {
    pub values: Names<Value>,
    pub constructors: Names<Constructor>,
    /// Each with the index of the import that binds it, if one does.
    pub modules: Names<(ModuleId, Option<usize>)>,
    /// Whether a broken module is open, so that any name might be in scope.
    pub is_uncertain: bool,
    /// The innermost open module that does not exist yet.
    pub open_hole: Option<ModuleId>,
}

/// A state of the scope to go back to.
pub(super) struct Mark([usize; 3], bool, Option<ModuleId>);

impl Scope {
    pub fn mark(&self) -> Mark {
        Mark([self.values.mark(), self.constructors.mark(), self.modules.mark()], self.is_uncertain, self.open_hole)
    }

    pub fn restore(&mut self, Mark([values, constructors, modules], is_uncertain, open_hole): Mark) {
        self.values.restore(values);
        self.constructors.restore(constructors);
        self.modules.restore(modules);
        self.is_uncertain = is_uncertain;
        self.open_hole = open_hole;
    }

    /// Brings a module's visible names into scope.
    pub fn open(&mut self, signature: &Signature<Value>) {
        signature.values.iter().for_each(|(name, value)| self.values.bind(name.clone(), value.clone()));
        signature.constructors.iter().for_each(|(name, it)| self.constructors.bind(name.clone(), it.clone()));
        signature.modules.iter().for_each(|(name, &module)| self.modules.bind(name.clone(), (module, None)));
        self.is_uncertain |= signature.extent == Extent::Broken;
    }
}

/// One name space.
pub(crate) struct Names<T> {
    current: FxHashMap<SmolStr, T>,
    /// For each binding in order, what its name meant before.
    hidden: Vec<(SmolStr, Option<T>)>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Names { current: FxHashMap::default(), hidden: Vec::new() }
    }
}

impl<T> Names<T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        self.current.get(name)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&SmolStr, &T)> {
        self.current.iter()
    }

    pub fn bind(&mut self, name: SmolStr, meaning: T) {
        let before = self.current.insert(name.clone(), meaning);
        self.hidden.push((name, before));
    }

    pub fn mark(&self) -> usize {
        self.hidden.len()
    }

    pub fn restore(&mut self, length: usize) {
        for (name, before) in self.hidden.drain(length..).rev() {
            match before {
                Some(meaning) => self.current.insert(name, meaning),
                None => self.current.remove(&name),
            };
        }
    }
}

/// Where a module stands.
pub(super) enum Level {
    /// Outside every expression, with what its paths begin with, such as `Inner.`.
    Top(SmolStr),
    Local,
}
