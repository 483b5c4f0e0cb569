//! Contexts and values of the simple module language. `A` is what a variable is bound to: an address in the
//! concrete semantics, and a timestamp in the abstract one.

use std::rc::Rc;

use smol_str::SmolStr;

use super::{Ident, Label};

/// A timestamp, as `tick` gives it.
pub type Time = SmolStr;

/// `σ`, a stack of bindings.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ctx<A> {
    /// `□`
    Hole,
    /// `•`
    Empty,
    /// `(x, ℓ) :: σ`
    Val(Ident, A, Rc<Ctx<A>>),
    /// `(d, σ) :: σ`
    Mod(Ident, Rc<Ctx<A>>, Rc<Ctx<A>>),
}

/// What an expression or a module evaluates to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value<A> {
    /// `⟨λx.e, σ⟩`
    Closure(Label, Ctx<A>),
    Module(Ctx<A>),
}

impl<A: Clone> Ctx<A> {
    pub(super) fn with_value(&self, x: &Ident, address: A) -> Ctx<A> {
        Ctx::Val(x.clone(), address, Rc::new(self.clone()))
    }

    pub(super) fn with_module(&self, d: &Ident, module: &Ctx<A>) -> Ctx<A> {
        Ctx::Mod(d.clone(), Rc::new(module.clone()), Rc::new(self.clone()))
    }

    /// `σ(x)`. A search that ends in the hole finds nothing, so no rule applies until the hole is filled.
    pub(super) fn value(&self, x: &Ident) -> Option<&A> {
        match self {
            Ctx::Hole | Ctx::Empty => None,
            Ctx::Val(bound, address, _) if bound == x => Some(address),
            Ctx::Val(.., rest) | Ctx::Mod(.., rest) => rest.value(x),
        }
    }

    /// `σ(d)`
    pub(super) fn module(&self, d: &Ident) -> Option<&Ctx<A>> {
        match self {
            Ctx::Hole | Ctx::Empty => None,
            Ctx::Mod(bound, module, _) if bound == d => Some(module),
            Ctx::Val(.., rest) | Ctx::Mod(.., rest) => rest.module(d),
        }
    }

    /// The same bindings with each address changed, and `hole` for each hole.
    pub(super) fn map<B: Clone>(&self, address: fn(&A) -> B, hole: &Ctx<B>) -> Ctx<B> {
        match self {
            Ctx::Hole => hole.clone(),
            Ctx::Empty => Ctx::Empty,
            Ctx::Val(x, old, rest) => rest.map(address, hole).with_value(x, address(old)),
            Ctx::Mod(d, module, rest) => rest.map(address, hole).with_module(d, &module.map(address, hole)),
        }
    }
}

impl<A: Clone> Value<A> {
    pub(super) fn map<B: Clone>(&self, address: fn(&A) -> B, hole: &Ctx<B>) -> Value<B> {
        match self {
            Value::Closure(lambda, ctx) => Value::Closure(*lambda, ctx.map(address, hole)),
            Value::Module(ctx) => Value::Module(ctx.map(address, hole)),
        }
    }
}
