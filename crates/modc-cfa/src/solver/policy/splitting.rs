//! The contexts of `auto`: Wright and Jagannathan's polymorphic splitting, within a budget.
//!
//! A split function gets a new *scope* wherever it is named, like a polymorphic function that a type checker
//! instantiates. Recursion stays within the scope, and each closure is analysed apart from those made elsewhere.
//! So in `map f (map g s)` over streams, the two `map`s and all the closures that they will ever make are distinct,
//! and each calls one function. Once the budget is spent, functions share one copy, which only loses precision.

use modc_ir::Role;

use super::{At, Context, Home, mix};
use crate::facts::FunctionInfo;

/// How much code splitting may add, for a start and for each unit of a module's size.
const BASE_GROWTH: i64 = 12_000;
const GROWTH_PER_UNIT: i64 = 6;

pub(super) struct Splitting {
    growth_left: i64,
}

impl Splitting {
    pub fn new(size: u32) -> Splitting {
        Splitting { growth_left: BASE_GROWTH + GROWTH_PER_UNIT * i64::from(size) }
    }

    fn may_split(&mut self, function: &FunctionInfo) -> bool {
        let allowed = function.profile.split && self.growth_left > 0;
        if allowed {
            self.growth_left -= i64::from(function.profile.size);
        }
        allowed
    }

    /// Gives `None` if the function is to be shared.
    pub fn name_function(
        &mut self,
        at: At<'_>,
        owner: usize,
        function: &FunctionInfo,
        stopped: bool,
    ) -> Option<Context> {
        let from = at.instance.context;
        if at.function.profile.component == function.profile.component {
            return Some(Context { key: from.scope, ..from });
        }
        let key = mix(at.instance.key, at.var.index() as u64);
        (!stopped && self.may_split(function)).then(|| Context::new(key, Some(owner), from.generic))
    }

    /// A local function is split like a top-level one. Any other closure that calls its arguments, such as one from
    /// a record of operations, is split by the text of the call, which keeps the contexts finite.
    pub fn call(&mut self, at: At<'_>, Home { context, pinned }: Home, function: &FunctionInfo) -> Context {
        let nested = function.body.as_ref().is_some_and(|body| matches!(body.role, Role::Nested { .. }));
        let site = if pinned || !nested {
            None
        } else if at.function.profile.local_calls.binary_search(&at.var).is_ok() {
            Some(at.instance.key)
        } else {
            function.profile.calls_parameters().then(|| at.function.name.digest())
        };
        match site {
            Some(site) if self.may_split(function) => {
                Context { key: mix(context.key, mix(site, at.var.index() as u64)), ..context }
            }
            _ => context,
        }
    }
}
