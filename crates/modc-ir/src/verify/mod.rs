//! Checks the invariants of Core.

mod function;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Function, Module, Name, Op, Role};
pub use function::verify_function;

/// Returns from the enclosing function with a complaint, unless the condition holds.
macro_rules! require {
    ($condition:expr, $($complaint:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($complaint)*));
        }
    };
}
use require;

/// Checks each function with [`verify_function`], and then that:
///
/// - functions and values belong to the module, and no two have one name;
/// - each export is a top-level function or value;
/// - a group is named after its first member, and its members have equally many captures;
/// - a `Closure` names a nested function of the module, and gives it all of its captures;
/// - a `Sibling` names a member of the running function's group;
/// - a `Global` of this module names a top-level function or value;
/// - each value is set at most once, and no initializer reads one that a later one sets.
pub fn verify(module: &Module) -> Result<(), String> {
    let mut index = Index { module, functions: FxHashMap::default(), values: FxHashSet::default() };
    for function in &module.functions {
        let name = &function.name;
        verify_function(function)?;
        require!(*name.module() == module.name, "{name} does not belong to {}", module.name);
        require!(index.functions.insert(name, function).is_none(), "{name} is defined twice");
        if let Role::Nested { group } = &function.role {
            let first = index.functions.get(group).filter(|first| first.role == function.role);
            require!(first.is_some(), "the group of {name} is not named after its first member");
            require!(
                first.is_some_and(|first| first.captures == function.captures),
                "{name} and {group} capture differently"
            );
        }
    }
    for name in &module.values {
        require!(*name.module() == module.name, "{name} does not belong to {}", module.name);
        require!(!index.functions.contains_key(name) && index.values.insert(name), "{name} is defined twice");
    }
    for name in &module.exports {
        require!(index.is_global(name), "the export {name} is no top-level function or value");
    }
    let mut first_use = FxHashMap::default();
    for function in &module.functions {
        index.references(function, &mut first_use).map_err(|complaint| format!("in {}: {complaint}", function.name))?;
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum NameUse {
    Read,
    Set,
}

struct Index<'a> {
    module: &'a Module,
    functions: FxHashMap<&'a Name, &'a Function>,
    values: FxHashSet<&'a Name>,
}

impl<'a> Index<'a> {
    fn is_global(&self, name: &Name) -> bool {
        self.values.contains(name) || self.functions.get(name).is_some_and(|function| function.role == Role::TopLevel)
    }

    /// `first_use` says what earlier initializers did first with each value. One that always raises sets nothing.
    fn references(&self, function: &'a Function, first_use: &mut FxHashMap<&'a Name, NameUse>) -> Result<(), String> {
        for stmt in function.blocks.values().flat_map(|block| &block.stmts) {
            match &stmt.op {
                Op::Global(name) if *name.module() == self.module.name => {
                    require!(self.is_global(name), "{name} is no top-level function or value");
                    if function.role == Role::Initializer {
                        first_use.entry(name).or_insert(NameUse::Read);
                    }
                }
                Op::SetGlobal(name, _) => {
                    require!(self.values.contains(name), "{name} is no value of this module");
                    let earlier = first_use.insert(name, NameUse::Set);
                    require!(earlier != Some(NameUse::Set), "{name} is set twice");
                    require!(earlier != Some(NameUse::Read), "{name} is read before it is set");
                }
                Op::Closure(name, captures) => {
                    let made = self.functions.get(name).filter(|made| matches!(made.role, Role::Nested { .. }));
                    require!(made.is_some(), "{name} is no nested function");
                    require!(
                        made.is_some_and(|made| made.captures as usize == captures.len()),
                        "{name} is given the wrong number of captures"
                    );
                }
                Op::Sibling(name) => {
                    require!(
                        self.functions.get(name).is_some_and(|other| other.role == function.role),
                        "{name} is in another group"
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }
}
