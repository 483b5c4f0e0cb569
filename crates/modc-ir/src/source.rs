//! Source places, kept beside Core.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use modc_abi::places;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{Module, Name, Position, Renumbering, Role, Site};

/// Where the functions and statements of one module stand in its file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SourceMap {
    pub(crate) functions: FxHashMap<Name, FunctionPlaces>,
    renumbering: Renumbering,
    /// By the constructor's header.
    formats: BTreeMap<u64, Vec<u8>>,
    /// Those of the other modules in whose files its functions are written that are a standard library's.
    library_files: BTreeSet<SmolStr>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FunctionPlaces {
    pub(crate) here: Positions,
    /// See [`Builder::written_at`](crate::Builder::written_at).
    pub(crate) elsewhere: Option<(Name, Positions)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Positions {
    pub(crate) start: Position,
    /// By the index of the variable.
    pub(crate) vars: Vec<Position>,
}

impl Module {
    /// Says which modules are a standard library's. It asks about this one, and those where its functions are written.
    pub fn mark_library(&mut self, places: &mut SourceMap, is_library: impl Fn(&str) -> bool) {
        self.is_library = is_library(&self.name);
        for function in self.functions.iter_mut().filter(|it| it.is_library != self.is_library) {
            Arc::make_mut(function).is_library = self.is_library;
        }
        let files = places.functions.values().filter_map(|it| Some(it.elsewhere.as_ref()?.0.module()));
        places.library_files = files.filter(|file| is_library(file)).cloned().collect();
    }
}

impl SourceMap {
    /// Its positions stay those of the file, and only [`SourceMap::reported`] follows the directives.
    pub fn renumbered(self, renumbering: Renumbering) -> SourceMap {
        SourceMap { renumbering, ..self }
    }

    pub fn renumbering(&self) -> &Renumbering {
        &self.renumbering
    }

    /// With the [formats](modc_abi::argument) of the constructors that the module applies, by their headers.
    pub fn with_formats(self, formats: BTreeMap<u64, Vec<u8>>) -> SourceMap {
        SourceMap { formats, ..self }
    }

    pub fn format(&self, header: u64) -> Option<&[u8]> {
        self.formats.get(&header).map(Vec::as_slice)
    }

    /// The file and the position that a running program gives for a statement of the module whose file is `source`.
    pub fn reported<'a>(&'a self, source: &'a str, site: &Site) -> Option<(Cow<'a, str>, Position)> {
        self.report(source, self.functions.get(&site.function)?, site.var.index() + 1)
    }

    /// `index` is a [`places::Site::index`].
    fn report<'a>(&self, source: &'a str, at: &'a FunctionPlaces, index: usize) -> Option<(Cow<'a, str>, Position)> {
        // The user's own line says more than one of the library.
        if let Some((file, positions)) =
            at.elsewhere.as_ref().filter(|(file, _)| !self.library_files.contains(file.module()))
        {
            return Some((file.path().as_str().into(), positions.get(index)?));
        }
        let position = at.here.get(index)?;
        let moved = self.renumbering.apply(source.as_ref(), position);
        Some(moved.map_or((source.into(), position), |(path, position)| (path.display().to_string().into(), position)))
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

    /// The module's [table of places](places), for its object.
    pub fn table(&self, module: &Module, source: &str) -> Vec<u8> {
        let (mut writer, mut files, mut positions) =
            (places::TableWriter::default(), vec![Cow::from(source)], Vec::new());
        for function in &module.functions {
            let Some(known) = self.functions.get(&function.name) else { continue };
            positions.clear();
            for (path, Position { line, column }) in (0..).map_while(|index| self.report(source, known, index)) {
                let file = files.iter().rposition(|file| *file == path).unwrap_or(files.len());
                files.extend((file == files.len()).then_some(path));
                positions.push(places::Position { file: file as u32, line, column });
            }
            let role =
                if function.role == Role::Initializer { places::Role::Initializer } else { places::Role::Function };
            writer.add(function.source_id(), role, function.name.path(), &positions);
        }
        self.formats.iter().for_each(|(header, format)| writer.add_format(*header, format));
        writer.finish(&module.name, &files)
    }
}

impl Positions {
    fn get(&self, index: usize) -> Option<Position> {
        index.checked_sub(1).map_or(Some(self.start), |var| self.vars.get(var).copied())
    }
}
