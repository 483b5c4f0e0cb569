//! Checks what a module's Core names in other modules.
//!
//! Another's front end may get that wrong, and a value that is read before its module has started would corrupt memory.

use std::collections::BTreeSet;

use modc_ir::{Module, Name, Op, Role};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{Graph, Language};
use crate::{Error, Result};

impl Graph {
    /// Checks that the module at an index names only those that it imports, directly or not. Gives those that it names
    /// and does not import itself, which an edit of another module can take away.
    pub fn check_imported(&self, index: usize, core: &Module) -> Result<Vec<SmolStr>> {
        let (mut is_imported, mut named) = (self.imported_by(index), BTreeSet::new());
        for name in self.named(index, core) {
            if named.insert(name.module()) && !is_imported(name.module()) {
                return Err(bad_name(core, name, "but does not import that module"));
            }
        }
        self.nodes[index].dependencies().for_each(|import| _ = named.remove(&self.nodes[import].identity));
        Ok(named.into_iter().cloned().collect())
    }

    /// Tells whether the module at an index imports another, directly or not. It searches no further than it must.
    pub fn imported_by(&self, index: usize) -> impl FnMut(&str) -> bool {
        let (mut reached, mut work) = (FxHashSet::default(), vec![index]);
        move |module| {
            let Some(wanted) = self.find(module) else { return false };
            while !reached.contains(&wanted) {
                let Some(next) = work.pop() else { return false };
                work.extend(self.nodes[next].dependencies().filter(|import| reached.insert(*import)));
            }
            true
        }
    }

    /// Checks the same of each module, and that all that they name exists.
    pub fn check_defined(&self, cores: &[&Module]) -> Result<()> {
        let functions = cores.iter().flat_map(|core| &core.functions).filter(|it| it.role == Role::TopLevel);
        let defined: FxHashSet<_> =
            functions.map(|it| &it.name).chain(cores.iter().flat_map(|it| &it.values)).collect();
        cores.iter().enumerate().try_for_each(|(index, core)| {
            self.check_imported(index, core)?;
            let lacking = self.named(index, core).find(|name| !defined.contains(name));
            lacking.map_or(Ok(()), |name| Err(bad_name(core, name, "which that module does not define")))
        })
    }

    /// A project's imports follow from its Core, and Core as text can name nothing else.
    fn named<'a>(&self, index: usize, core: &'a Module) -> impl Iterator<Item = &'a Name> {
        let node = &self.nodes[index];
        let functions =
            if node.checked.is_none() && node.language == Language::Source { &core.functions[..] } else { &[] };
        let names = functions.iter().flat_map(|function| function.ops()).filter_map(Op::named);
        names.filter(|name| *name.module() != core.name)
    }
}

fn bad_name(core: &Module, name: &Name, fault: &str) -> Error {
    Error::Usage(format!("the front end made {} use {name}, {fault}", core.name))
}
