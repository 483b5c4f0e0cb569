//! Source places, kept beside Core.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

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
    /// The texts that other modules expand, each with its tokens: their offsets in it, and their places in the file.
    texts: FxHashMap<Name, Vec<(u32, Position)>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FunctionPlaces {
    pub(crate) here: Positions,
    /// For a function that was expanded from another module's text: the name of that, and offsets in it.
    pub(crate) elsewhere: Option<(Name, Positions<u32>)>,
    /// See [`Builder::set_stand_in`](crate::Builder::set_stand_in).
    pub(crate) is_stand_in: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Positions<P = Position> {
    pub(crate) start: P,
    /// By the index of the variable.
    pub(crate) vars: Vec<P>,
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

    /// Says where the tokens are of each text that other modules may expand. A client has only offsets in such a
    /// text, so what it knows stays true when the text moves.
    pub fn with_texts(self, texts: FxHashMap<Name, Vec<(u32, Position)>>) -> SourceMap {
        SourceMap { texts, ..self }
    }

    /// The position of the first token from an offset in one of those texts.
    pub fn in_text(&self, text: &Name, offset: u32) -> Option<Position> {
        let tokens = self.texts.get(text)?;
        tokens.get(tokens.partition_point(|(start, _)| *start < offset)).map(|(_, position)| *position)
    }

    /// How many variables the module has, as a measure of its code.
    pub fn size(&self) -> usize {
        self.functions.values().map(|places| places.here.vars.len()).sum()
    }

    pub fn function(&self, name: &Name) -> Option<Position> {
        self.functions.get(name).map(|places| places.here.start)
    }

    pub fn site(&self, site: &Site) -> Option<Position> {
        self.functions.get(&site.function)?.here.vars.get(site.var.index()).copied()
    }

    /// The text and the offset in it of a function that was expanded from another file, as a functor's body is.
    /// [`SourceMap::function`] then gives the place of the expansion, and only that goes into objects.
    pub fn written_function(&self, name: &Name) -> Option<(&Name, u32)> {
        self.functions.get(name)?.elsewhere.as_ref().map(|(text, offsets)| (text, offsets.start))
    }

    /// Like [`SourceMap::written_function`], for a statement.
    pub fn written_site(&self, site: &Site) -> Option<(&Name, u32)> {
        let (text, offsets) = self.functions.get(&site.function)?.elsewhere.as_ref()?;
        Some((text, *offsets.vars.get(site.var.index())?))
    }

    /// Where the statements of the module that can raise are, sorted by [`Site::place`].
    pub fn raising(&self, module: &Module) -> Vec<(i64, Position)> {
        self.select(module, |_, op| {
            matches!(op, Op::Apply(..) | Op::Prim(..) | Op::Select(..) | Op::Replace(..) | Op::Raise(_))
        })
    }

    /// Where all of its statements are, in the same order, but for those of functions that only stand in for a name.
    pub fn statements(&self, module: &Module) -> Vec<(i64, Position)> {
        self.select(module, |function, _| !function.is_stand_in)
    }

    fn select(&self, module: &Module, wanted: impl Fn(&FunctionPlaces, &Op) -> bool) -> Vec<(i64, Position)> {
        let mut places = Vec::new();
        for function in &module.functions {
            let Some(known) = self.functions.get(&function.name) else { continue };
            for stmt in function.blocks.values().flat_map(|block| &block.stmts) {
                if wanted(known, &stmt.op) {
                    let site = Site { function: function.name.clone(), var: stmt.var };
                    places.extend(self.site(&site).map(|position| (site.place(), position)));
                }
            }
        }
        places.sort_unstable();
        places
    }
}
