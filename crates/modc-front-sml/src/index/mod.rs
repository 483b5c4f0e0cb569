//! Finds where each name is defined and specified, for editors and for the [contexts](crate::error_context) of errors.
//!
//! This follows the scoping rules over a file's tree alone, with places where the checker has types. It is apart from
//! the checker so that a build pays nothing for it, and so that it works in text that does not check. It reads another
//! file only when a name leads there, and then skips the expressions.

mod declarations;
mod members;
mod modules;
mod walker;

use std::sync::Arc;

use modc_source::index::{FileSpan, Index};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::check::origins;
use crate::imports::{Imports, parse};
use crate::syntax::ast::Span;
use crate::{InputFile, Interface, Namespace, Scope};
pub(crate) use members::{IndexedName, Members};

/// The files of a program that has been checked, with errors or without.
pub trait Project {
    /// A file, of the library too, and what it sees.
    fn open(&self, file: &str) -> Option<(InputFile<'_>, Box<dyn Scope + '_>)>;

    /// Those of the program's own files, in order.
    fn interfaces(&self) -> Vec<Arc<Interface>>;
}

/// Remembers what it has read of a project.
#[derive(Default)]
pub struct Indexer {
    exports: FxHashMap<SmolStr, Members>,
    /// Where the types of each file are made and how, by their ids.
    origins: FxHashMap<SmolStr, FxHashMap<u64, (Span, String)>>,
    /// The first file whose interface has each type.
    owners: Option<FxHashMap<u64, SmolStr>>,
    open_files: usize,
}

/// What a walk over one file finds.
#[derive(Default)]
pub(crate) struct Walked {
    pub index: Index,
    /// A structure and the signature that it must match, by the span of the errors for that.
    matchings: Vec<(Span, [Members; 2])>,
    /// The structures in which a long name finds nothing, by the offset at which their own names end.
    dead_ends: Vec<(u32, Members)>,
    exports: Members,
}

impl Walked {
    pub fn matching_at(&self, span: Span) -> Option<&[Members; 2]> {
        self.matchings.iter().rfind(|(own, _)| *own == span).map(|(_, both)| both)
    }

    pub fn structure_ending_at(&self, offset: u32) -> Option<&Members> {
        self.dead_ends.iter().find(|(end, _)| *end == offset).map(|(_, members)| members)
    }
}

impl Indexer {
    /// The names of a file that has this text, which need not be the one that was checked.
    pub fn index(&mut self, project: &dyn Project, file: &str, text: &str) -> Index {
        self.walk(project, file, Some(text), true).unwrap_or_default().index
    }

    /// Where a file defines or specifies one of its top-level names.
    pub fn export(&mut self, project: &dyn Project, file: &str, namespace: Namespace, name: &str) -> Option<FileSpan> {
        self.exports(project, &file.into()).find(namespace, &name.into())?.definition
    }

    /// Forgets the other files. Whatever a file that `stays` can see must stay too.
    pub fn retain(&mut self, stays: impl Fn(&str) -> bool) {
        self.exports.retain(|file, _| stays(file));
        self.origins.retain(|file, _| stays(file));
        self.owners = None;
    }

    fn exports(&mut self, project: &dyn Project, file: &SmolStr) -> Members {
        if !self.exports.contains_key(file) {
            self.exports.insert(file.clone(), Members::default());
            let exports = self.walk(project, file, None, false).unwrap_or_default().exports;
            self.exports.insert(file.clone(), exports);
        }
        self.exports[file].clone()
    }

    /// The file that makes a type which `file` has met, unless that is the library.
    pub(crate) fn declaring_file(&mut self, project: &dyn Project, file: &str, id: u64) -> Option<SmolStr> {
        if self.origin(project, file.into(), id).is_some() {
            return Some(file.into());
        }
        let owners = self.owners.get_or_insert_with(|| {
            let all = project.interfaces().into_iter().rev();
            all.flat_map(|it| it.type_ids().into_iter().map(move |id| (id, it.module().clone()))).collect()
        });
        // A file that only uses one of the library's types has it too.
        let first = owners.get(&id)?.clone();
        (project.open(&first).is_none() || self.origin(project, first.clone(), id).is_some()).then_some(first)
    }

    /// Where a file makes a type, and how.
    pub(crate) fn origin(&mut self, project: &dyn Project, file: SmolStr, id: u64) -> Option<(FileSpan, String)> {
        let check = || project.open(&file).map(|(unit, mut scope)| origins(&unit, &mut *scope));
        let (span, how) = self.origins.entry(file.clone()).or_insert_with(|| check().unwrap_or_default()).get(&id)?;
        Some((FileSpan { span: span.range(), file }, how.clone()))
    }
}

/// Where a file that is no part of the project declares a name at its top level. `scope` only gives the fixities.
pub fn find_declaration(unit: &InputFile<'_>, scope: &mut dyn Scope, namespace: Namespace, name: &str) -> Option<Span> {
    let program = parse(unit, &mut Imports::new(scope, unit.dialect));
    program.groups.iter().flatten().rev().find_map(|dec| dec.declared(namespace, name)).map(|found| found.span)
}
