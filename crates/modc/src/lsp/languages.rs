//! Asks the front end of a file about its names.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use lsp_types::{Location, Uri};
use modc_driver::Snapshot;
use modc_driver::project::ProjectView;
use modc_front_mod::index::{self as dot_mod, Members, Surroundings};
use modc_front_sml::{InputFile, Project, Scope};
use modc_ir::index::{Completion, FileSpan, Index};
use smol_str::SmolStr;

use super::file::{File, Language};
use super::workspace::{Files, OpenProgram, Workspace};
use crate::language::sml_names;

/// A program, for the length of a request.
pub struct ProgramQuery<'w, 'a> {
    pub files: &'w Files<'a>,
    pub snapshot: Rc<Snapshot>,
    pub program: &'w mut OpenProgram,
}

impl<'w, 'a> ProgramQuery<'w, 'a> {
    pub fn new(files: &'w Files<'a>, program: &'w mut OpenProgram) -> Option<ProgramQuery<'w, 'a>> {
        Some(ProgramQuery { files, snapshot: program.snapshot.clone()?, program })
    }

    pub fn view(&self) -> Option<ProjectView<'_>> {
        self.snapshot.view(self.files.driver)
    }

    pub fn file(&self, identity: &str) -> Option<File> {
        let source = match self.program.indexes.positions.get(identity) {
            Some(&position) => match position.checked_sub(self.snapshot.descriptions.len()) {
                Some(index) => self.snapshot.files[index].source.clone(),
                None => self.snapshot.descriptions[position].0.source.clone(),
            },
            None => self.view()?.source(identity)?,
        };
        let language = if self.view().is_some() && Language::of(&source.path) == Language::Mod {
            Language::Sml
        } else {
            Language::of(&source.path)
        };
        Some(File { identity: identity.into(), text: self.files.text(&source), source, language })
    }

    pub fn location(&mut self, file: &File, span: &Range<usize>) -> Option<Location> {
        let path = self.files.path(&file.source);
        if self.files.is_copy(&path) {
            self.program.copies.insert(path, file.identity.clone());
        }
        Some(Location::new(self.files.uri(&file.source)?, file.text.range(span)))
    }

    pub fn locate(&mut self, place: &FileSpan) -> Option<Location> {
        self.location(&self.file(&place.file)?, &place.span)
    }

    pub fn index(&mut self, file: &File) -> Index {
        match file.language {
            Language::Sml => {
                let (snapshot, indexer) = (self.snapshot.clone(), &mut self.program.indexes.sml);
                let view = snapshot.view(self.files.driver).map(sml_names::Files);
                view.map(|view| indexer.index(&view, &file.identity, &file.text.text)).unwrap_or_default()
            }
            Language::Mlb => self.index_description(file),
            Language::Mod => self.with_imports(file, dot_mod::index).index,
        }
    }

    /// What is at an offset, and its type or its declaration as source text.
    pub fn describe(&mut self, file: &File, offset: usize) -> Option<(Range<usize>, String)> {
        match file.language {
            Language::Sml => {
                let found = self.with_scope(file, |unit, scope| modc_front_sml::describe(unit, scope, offset))?;
                found.map(|(span, text)| (span.range(), text))
            }
            Language::Mlb => self.describe_link(file, offset),
            Language::Mod => {
                let heads = self.with_imports(file, dot_mod::index).heads;
                heads.into_iter().rfind(|(span, _)| span.contains(&offset)).map(|(span, head)| (span, head.into()))
            }
        }
    }

    pub fn complete(&mut self, file: &File, offset: usize) -> Vec<Completion> {
        match file.language {
            Language::Sml => {
                self.with_scope(file, |unit, scope| modc_front_sml::complete(unit, scope, offset)).unwrap_or_default()
            }
            Language::Mlb => self.complete_description(file, offset),
            Language::Mod => self.complete_import(file, offset).unwrap_or_else(|| {
                self.with_imports(file, |source, surroundings| dot_mod::complete(source, surroundings, offset))
            }),
        }
    }

    fn with_scope<T>(&self, file: &File, ask: impl FnOnce(&InputFile<'_>, &mut dyn Scope) -> T) -> Option<T> {
        let project = sml_names::Files(self.view()?);
        let (unit, mut scope) = project.open(&file.identity)?;
        Some(ask(&InputFile { source: &file.text.text, ..unit }, &mut *scope))
    }

    fn with_imports<T>(&mut self, file: &File, ask: impl FnOnce(&str, &Surroundings<'_>) -> T) -> T {
        let snapshot = self.snapshot.clone();
        let node = self.program.indexes.positions.get(&file.identity).and_then(|index| snapshot.files.get(*index));
        let paths = modc_front_mod::imports(&file.source.text).into_iter().map(|import| import.path);
        let found = paths.zip(node.into_iter().flat_map(|node| &node.imports));
        let imports =
            found.filter_map(|(path, import)| Some((path, (import.clone()?, self.members(import.as_ref()?)))));
        let imports: BTreeMap<_, _> = imports.collect();
        let prelude = node.and_then(|node| node.prelude.as_ref()).map(|it| self.members(it)).unwrap_or_default();
        ask(&file.text.text, &Surroundings { identity: &file.identity, imports: &imports, prelude })
    }

    fn members(&mut self, module: &SmolStr) -> Members {
        if !self.program.indexes.members.contains_key(module) {
            let members = self.file(module).map(|file| self.with_imports(&file, dot_mod::index).members);
            self.program.indexes.members.insert(module.clone(), members.unwrap_or_default());
        }
        self.program.indexes.members[module].clone()
    }
}

impl<'a> Workspace<'a> {
    /// The program of the document at a URI, and the document's file there.
    pub fn analysis(&mut self, uri: &Uri, needs_all: bool) -> Option<(ProgramQuery<'_, 'a>, File)> {
        let path = self.files.path_of(uri)?;
        let main = self.main_of(&path)?;
        self.refresh(&main, (!needs_all && Language::of(&path) != Language::Mlb).then_some(&path)).ok()?;
        let program = self.programs.get_mut(&main)?;
        let identity = program.members.get(&path).or(program.copies.get(&path))?.clone();
        let analysis = ProgramQuery::new(&self.files, program)?;
        analysis.file(&identity).map(|file| (analysis, file))
    }
}
