//! The modules and functions that `--module` and `--function` choose.

use super::Pass;
use crate::graph::identity;
use crate::{Error, Program, Result};

/// What to show. By default, all but the library.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub module: Option<String>,
    /// A name such as `map`, `List.map` or `map/loop`. It also selects nested functions and clones.
    pub function: Option<String>,
    /// The pass after which to show [`super::Stage::Defun`]; by default the last.
    pub after: Option<Pass>,
}

impl Selection {
    pub(super) fn has_function(&self, symbol: &str) -> bool {
        self.function.as_deref().is_none_or(|wanted| {
            // `M::S.f` is the symbol of `M.S.f`.
            let symbol = &match symbol.split_once("::") {
                Some((module, path)) if !module.ends_with('.') && path.contains('.') => format!("{module}.{path}"),
                _ => symbol.to_owned(),
            };
            let starts = [0].into_iter().chain(symbol.match_indices(['.', '/']).map(|(at, _)| at + 1));
            let mut rests = starts.filter_map(|start| symbol[start..].strip_prefix(wanted));
            rests.any(|rest| rest.is_empty() || rest.starts_with(['/', '$']))
        })
    }

    /// The indices of the selected modules. A file's module selects its other parts too.
    pub(super) fn modules(&self, program: &Program) -> Result<Vec<usize>> {
        let is_shown = |index: &usize| self.function.is_some() || !program.modules[*index].library;
        match &self.module {
            Some(wanted) => {
                let name = |index: usize| &program.modules[index].core.name;
                let whole = find_module(wanted, program.modules.iter().map(|it| (&*it.core.name, it.library)))?;
                Ok((0..program.modules.len()).filter(|index| identity::is_part_of(name(*index), name(whole))).collect())
            }
            None => Ok((0..program.modules.len()).filter(is_shown).collect()),
        }
    }
}

/// The index of the module that `--module` names, given each one's identity and whether it is the library's.
pub fn find_module<'a>(wanted: &str, modules: impl Iterator<Item = (&'a str, bool)>) -> Result<usize> {
    let modules: Vec<_> = modules.collect();
    let is_it = |name: &str| identity::fold(name) == identity::fold(wanted);
    let in_library = |(name, library): &(&str, bool)| *library && name.rsplit_once('.').is_some_and(|it| is_it(it.1));
    let exact = modules.iter().position(|(name, _)| *name == wanted);
    let found = exact.or_else(|| modules.iter().position(|(name, _)| is_it(name)));
    found.or_else(|| modules.iter().position(in_library)).ok_or_else(|| {
        let known = modules.iter().rev().take(30).map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        Error::with_help(format!("the program has no module `{wanted}`"), format!("its modules include {known}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_selects_its_clones_and_what_it_nests() {
        let selects = |function: &str, symbol| {
            Selection { function: Some(function.to_owned()), ..Selection::default() }.has_function(symbol)
        };
        for function in ["map", "List.map", "Std.List.map"] {
            assert!(["Std.List.map", "Std.List.map$1a2b", "Std.List.map/loop"].iter().all(|s| selects(function, s)));
            assert!(!["Std.List.map2", "Std.List.concat_map", "Main.f"].iter().any(|s| selects(function, s)));
        }
        assert!(selects("Lib.Set.insert", "Lib::Set.insert") && selects("insert", "Lib::Set.insert"));
        assert!(selects("loop", "Main.f/loop$7") && selects("f/loop", "Main.f/loop") && !selects("f/loop", "Main.f"));
    }
}
