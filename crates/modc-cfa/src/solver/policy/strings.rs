//! Contexts that are call strings: kCFA, m-CFA, k*CFA and ∇CFA.

use modc_ir::{Op, Var};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::statement::Statement;
use crate::context::{Context, mix};
use crate::facts::Instance;

/// What keeps the strings finite.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Limit {
    /// Only so many of the latest sites are kept.
    Last(u32),
    /// A site that occurs so many times already takes the string back to its last occurrence.
    Repeats(u32),
}

/// What tells the closures of one function apart.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Closures {
    /// The strings at which their variables were bound: rule Lam of kCFA, with its environment σ.
    ByBindings,
    /// The string at which they were made. A call copies their variables into its own frame, as m-CFA does.
    Flat,
    /// Their whole environment, which a call keeps apart from all others, as ∇CFA does. Where ∇CFA would cut a
    /// tree of environments off, this closes a cycle.
    Carried,
}

/// Numbers lists of keys, and hashes them. The empty list is zero.
#[derive(Serialize, Deserialize)]
struct Lists {
    lists: Vec<(u64, Vec<u64>)>,
    numbers: FxHashMap<u64, u32>,
}

impl Lists {
    fn new() -> Lists {
        Lists { lists: vec![(0, Vec::new())], numbers: [(0, 0)].into_iter().collect() }
    }

    fn number(&mut self, list: Vec<u64>) -> u32 {
        let hash = list.iter().fold(0, |hash, item| mix(hash, *item));
        *self.numbers.entry(hash).or_insert_with(|| {
            self.lists.push((hash, list));
            self.lists.len() as u32 - 1
        })
    }

    fn hash(&self, number: u32) -> u64 {
        self.lists[number as usize].0
    }

    fn items(&self, number: u32) -> &[u64] {
        &self.lists[number as usize].1
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct CallStrings {
    limit: Limit,
    closures: Closures,
    lists: Lists,
}

impl CallStrings {
    pub fn new(limit: Limit, closures: Closures) -> CallStrings {
        CallStrings { limit, closures, lists: Lists::new() }
    }

    fn tick(&self, calls: &[u64], site: u64) -> Vec<u64> {
        let extended = || calls.iter().copied().chain([site]);
        match self.limit {
            Limit::Last(k) => extended().skip((calls.len() + 1).saturating_sub(k as usize)).collect(),
            Limit::Repeats(k) if calls.iter().filter(|call| **call == site).count() < k as usize => {
                extended().collect()
            }
            Limit::Repeats(_) => {
                calls[..calls.iter().rposition(|call| *call == site).map_or(0, |last| last + 1)].to_vec()
            }
        }
    }

    /// The module and the string, which together are where a variable is bound.
    fn binding(&self, context: Context) -> u64 {
        mix(context.scope, self.lists.hash(context.calls))
    }

    pub fn call(&mut self, at: Statement<'_>, step: usize, made_in: Context) -> Context {
        let site = mix(mix(at.function.name.digest(), at.var.index() as u64), step as u64);
        let caller = at.instance.context;
        let calls = self.lists.number(self.tick(self.lists.items(caller.calls), site));
        let context = Context { calls, closure: made_in.key, environment: made_in.environment, ..caller };
        let binding = self.binding(context);
        Context { key: if self.closures == Closures::Flat { binding } else { mix(binding, made_in.key) }, ..context }
    }

    pub fn make_closure(&mut self, from: &Instance, captures: &[Var]) -> Context {
        if self.closures != Closures::ByBindings && !captures.is_empty() {
            return Context { key: from.key, ..from.context };
        }
        let entry = from.body.blocks.values().take(1).flat_map(|block| &block.stmts);
        let inherited: FxHashMap<Var, u64> = entry
            .map_while(|stmt| if let Op::Captured(index) = stmt.op { Some((stmt.var, index)) } else { None })
            .filter_map(|(var, index)| Some((var, *self.lists.items(from.context.environment).get(index as usize)?)))
            .collect();
        let here = self.binding(from.context);
        let environment =
            self.lists.number(captures.iter().map(|var| inherited.get(var).copied().unwrap_or(here)).collect());
        Context { key: mix(from.context.scope, self.lists.hash(environment)), environment, ..from.context }
    }

    pub fn make_sibling(&self, from: &Instance) -> Context {
        if self.closures == Closures::Flat {
            from.context
        } else {
            Context { key: from.context.closure, ..from.context }
        }
    }

    /// kCFA's store has one address for a variable at a string, whatever closure was called.
    pub fn address(&self, context: Context) -> Option<u64> {
        (self.closures == Closures::ByBindings).then(|| self.binding(context))
    }
}
