//! Source places, kept beside Core.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{Module, Name, Op, Renumbering, Site};

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Where the functions and statements of one module stand in its file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SourceMap {
    pub(crate) functions: FxHashMap<Name, FunctionPlaces>,
    renumbering: Renumbering,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FunctionPlaces {
    pub(crate) here: Positions,
    /// For a function that was expanded from another module's text.
    pub(crate) elsewhere: Option<(SmolStr, Positions)>,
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

    /// How that report names a position of the file at `path`, if a directive comes before it.
    pub fn reported(&self, path: &str, position: Position) -> Option<(String, Position)> {
        self.renumbering.apply(path.as_ref(), position).map(|(path, position)| (path.display().to_string(), position))
    }

    pub fn function(&self, name: &Name) -> Option<Position> {
        self.functions.get(name).map(|places| places.here.start)
    }

    pub fn site(&self, site: &Site) -> Option<Position> {
        self.functions.get(&site.function)?.here.vars.get(site.var.index()).copied()
    }

    /// The module and position of a function's text, if it was expanded from another file, as a functor's body is.
    /// [`SourceMap::function`] then gives the place of the expansion, and only that goes into objects.
    pub fn written_function(&self, name: &Name) -> Option<(&SmolStr, Position)> {
        self.functions.get(name)?.elsewhere.as_ref().map(|(module, positions)| (module, positions.start))
    }

    /// Like [`SourceMap::written_function`], for a statement.
    pub fn written_site(&self, site: &Site) -> Option<(&SmolStr, Position)> {
        let (module, positions) = self.functions.get(&site.function)?.elsewhere.as_ref()?;
        Some((module, *positions.vars.get(site.var.index())?))
    }

    /// Where the statements of the module that can raise are, sorted by [`Site::place`].
    pub fn raising(&self, module: &Module) -> Vec<(i64, Position)> {
        self.select(module, |op| {
            matches!(op, Op::Apply(..) | Op::Prim(..) | Op::Select(..) | Op::Replace(..) | Op::Raise(_))
        })
    }

    /// Where all of its statements are, in the same order.
    pub fn statements(&self, module: &Module) -> Vec<(i64, Position)> {
        self.select(module, |_| true)
    }

    fn select(&self, module: &Module, wanted: impl Fn(&Op) -> bool) -> Vec<(i64, Position)> {
        let mut places = Vec::new();
        for function in &module.functions {
            for stmt in function.blocks.values().flat_map(|block| &block.stmts) {
                if wanted(&stmt.op) {
                    let site = Site { function: function.name.clone(), var: stmt.var };
                    places.extend(self.site(&site).map(|position| (site.place(), position)));
                }
            }
        }
        places.sort_unstable();
        places
    }
}
