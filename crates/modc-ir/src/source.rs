//! Source places, kept beside Core.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{Module, Name, Op, Position, Renumbering, Site};

/// Where the functions and statements of one module stand in its file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SourceMap {
    pub(crate) functions: FxHashMap<Name, FunctionPlaces>,
    renumbering: Renumbering,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FunctionPlaces {
    pub(crate) here: Positions,
    /// See [`Builder::written_at`](crate::Builder::written_at).
    pub(crate) elsewhere: Option<(Name, Positions)>,
    /// See [`Builder::set_stand_in`](crate::Builder::set_stand_in).
    pub(crate) is_stand_in: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Positions {
    pub(crate) start: Position,
    /// By the index of the variable.
    pub(crate) vars: Vec<Position>,
}

impl SourceMap {
    /// Its positions stay those of the file, and only the report of an uncaught exception follows the directives.
    pub fn renumbered(self, renumbering: Renumbering) -> SourceMap {
        SourceMap { renumbering, ..self }
    }

    pub fn renumbering(&self) -> &Renumbering {
        &self.renumbering
    }

    /// How that report names a position of the file at `path`, if a directive comes before it.
    pub fn reported(&self, path: &str, position: Position) -> Option<(String, Position)> {
        self.renumbering.apply(path.as_ref(), position).map(|(path, position)| (path.display().to_string(), position))
    }

    /// How many variables the module has, as a measure of its code.
    pub fn size(&self) -> usize {
        self.functions.values().map(|places| places.here.vars.len()).sum()
    }

    pub fn function(&self, name: &Name) -> Option<Position> {
        self.functions.get(name).map(|places| places.here.start)
    }

    /// See [`Builder::set_stand_in`](crate::Builder::set_stand_in).
    pub fn is_stand_in(&self, name: &Name) -> bool {
        self.functions.get(name).is_some_and(|places| places.is_stand_in)
    }

    pub fn site(&self, site: &Site) -> Option<Position> {
        self.functions.get(&site.function)?.here.vars.get(site.var.index()).copied()
    }

    /// The file and the position of a function that was [written in another](crate::Builder::written_at), as a functor's
    /// body may be. [`SourceMap::function`] then gives the place of the application.
    pub fn written_function(&self, name: &Name) -> Option<(&Name, Position)> {
        self.functions.get(name)?.elsewhere.as_ref().map(|(file, positions)| (file, positions.start))
    }

    /// Like [`SourceMap::written_function`], for a statement.
    pub fn written_site(&self, site: &Site) -> Option<(&Name, Position)> {
        let (file, positions) = self.functions.get(&site.function)?.elsewhere.as_ref()?;
        Some((file, *positions.vars.get(site.var.index())?))
    }

    /// The statements of the module that can raise, sorted by [`Site::place`].
    pub fn raising(&self, module: &Module) -> Vec<(Site, Position)> {
        self.select(module, |_, op| {
            matches!(op, Op::Apply(..) | Op::Prim(..) | Op::Select(..) | Op::Replace(..) | Op::Raise(_))
        })
    }

    /// Where all of its statements are, in the same order, but for those of functions that only stand in for a name.
    pub fn statements(&self, module: &Module) -> Vec<(i64, Position)> {
        let all = self.select(module, |function, _| !function.is_stand_in);
        all.into_iter().map(|(site, position)| (site.place(), position)).collect()
    }

    fn select(&self, module: &Module, wanted: impl Fn(&FunctionPlaces, &Op) -> bool) -> Vec<(Site, Position)> {
        let mut places = Vec::new();
        for function in &module.functions {
            let Some(known) = self.functions.get(&function.name) else { continue };
            for stmt in function.blocks.values().flat_map(|block| &block.stmts) {
                if wanted(known, &stmt.op) {
                    let site = Site { function: function.name.clone(), var: stmt.var };
                    places.extend(self.site(&site).map(|position| (site, position)));
                }
            }
        }
        places.sort_unstable_by_key(|(site, position)| (site.place(), *position));
        places
    }
}
