//! A module of Core.

use std::fmt;
use std::sync::Arc;

use modc_ir::{Members, Op, Role, SourceMap};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::{Error, ErrorKind, Name};

/// A module of Core, from a [`Builder`](crate::Builder). It displays as text, and is cheap to clone.
#[derive(Clone, Debug)]
pub struct Module(pub(crate) Arc<Parts>);

#[derive(Clone, Debug)]
pub(crate) struct Parts {
    pub core: modc_ir::Module,
    pub places: SourceMap,
    pub source: String,
    pub libraries: Vec<SmolStr>,
    /// If it was read from text, the names and constructors that that exports.
    pub declared: Members,
}

impl Module {
    pub(crate) fn new(core: modc_ir::Module, places: SourceMap, source: String, libraries: Vec<SmolStr>) -> Module {
        Module(Arc::new(Parts { core, places, source, libraries, declared: Members::default() }))
    }

    #[cfg(any(feature = "driver", feature = "unstable"))]
    pub(crate) fn into_core(self) -> (modc_ir::Module, SourceMap) {
        let parts = Arc::unwrap_or_clone(self.0);
        (parts.core, parts.places)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.core.name
    }

    /// The functions and values of other modules that its code uses, sorted.
    pub fn imports(&self) -> Vec<Name> {
        let ops = self.0.core.functions.iter().flat_map(|function| function.ops());
        let named = ops.filter_map(|op| if let Op::Global(name) = op { Some(name) } else { None });
        let others: FxHashSet<_> = named.filter(|name| name.module() != self.name()).collect();
        let mut names: Vec<Name> = others.into_iter().cloned().map(Name).collect();
        names.sort_unstable();
        names
    }

    /// Like [`Builder::export`](crate::Builder::export), for a front end that makes several modules at once and learns
    /// from their [`imports`](Module::imports) what each must export.
    ///
    /// # Errors
    ///
    /// [`Invalid`](ErrorKind::Invalid) if one is no top-level function or value. The module then stays as it was.
    pub fn export<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) -> Result<(), Error> {
        let core = &mut Arc::make_mut(&mut self.0).core;
        let functions = core.functions.iter().filter(|it| it.role == Role::TopLevel).map(|it| &it.name);
        let defined: FxHashSet<_> = functions.chain(&core.values).collect();
        let find = |name| {
            let name = Name::new(&core.name, name);
            defined
                .contains(&name.0)
                .then(|| name.0.clone())
                .ok_or_else(|| Error::new(ErrorKind::Invalid, no_export(&name)))
        };
        let names = names.into_iter().map(find).collect::<Result<Vec<_>, _>>()?;
        core.exports.extend(names);
        core.exports.sort_unstable();
        core.exports.dedup();
        Ok(())
    }

    /// Checks every rule of Core, such as that no operation contradicts a [promise](crate::Builder::promise).
    ///
    /// [`Builder::finish`](crate::Builder::finish) has done so unless the module is trusted. The tests of a trusted
    /// front end should, since the later steps rely on those rules.
    ///
    /// # Errors
    ///
    /// [`Invalid`](ErrorKind::Invalid).
    pub fn verify(&self) -> Result<(), Error> {
        modc_ir::verify(&self.0.core)
            .map_err(|error| Error::new(ErrorKind::Invalid, format!("{}: {error}", self.0.source)))
    }
}

impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.core.fmt(f)
    }
}

pub(crate) fn no_export(name: &Name) -> String {
    format!("the export {name} is no top-level function or value")
}
