//! Finds the file or the library module that an import names.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use modc_ir::report::nearest;
use rayon::prelude::*;
use smol_str::SmolStr;

use super::search::{Layout, Search};
use super::{Language, identity};
use crate::sources::FoundFile;
use crate::{Error, Frontend, Result};

/// After this many missing imports, near names are no longer worth a search through every folder.
const MAX_SUGGESTIONS: usize = 20;

/// All that decides what an import means.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Request {
    /// The importer's, unless that is in the library.
    pub folder: Option<OsString>,
    pub path: Vec<SmolStr>,
    /// The importer's.
    pub language: Language,
}

pub(super) enum ImportTarget<F = FoundFile> {
    /// With the absolute path by which it was reached.
    File(F, PathBuf),
    /// By its index among the library's modules.
    Library(usize),
    /// It may still name a project.
    Neither,
}

pub(super) struct Resolver<'a> {
    frontend: &'a dyn Frontend,
    layout: Option<&'a Layout>,
    search: Search,
    missing: usize,
}

impl<'a> Resolver<'a> {
    pub fn new(frontend: &'a dyn Frontend, layout: Option<&'a Layout>) -> Resolver<'a> {
        Resolver { frontend, layout, search: Search::default(), missing: 0 }
    }

    pub fn resolve(&mut self, request: &Request) -> Result<ImportTarget> {
        read(self.locate(request)?, self.layout)
    }

    /// The same of many, whose files are read in parallel.
    pub fn resolve_all<'r>(
        &mut self,
        requests: impl IntoIterator<Item = &'r Request>,
    ) -> Vec<(&'r Request, Result<ImportTarget>)> {
        let (located, layout) = (requests.into_iter().map(|it| (it, self.locate(it))).collect::<Vec<_>>(), self.layout);
        located.into_par_iter().map(|(request, located)| (request, located.and_then(|it| read(it, layout)))).collect()
    }

    /// An import names a file of its own language, or one of the library's language, or a module of the library. Files
    /// of other languages come last, so that adding one changes no program.
    fn locate(&mut self, request: &Request) -> Result<ImportTarget<()>> {
        let core = [modc_text::EXTENSION];
        let (first, last) =
            if request.language == Language::Source { (&[][..], &core[..]) } else { (&core[..], &[][..]) };
        for extensions in [first, &[self.frontend.extension()]] {
            if let Some(route) = self.find(request, extensions)? {
                return Ok(ImportTarget::File((), route));
            }
        }
        if let Some(index) = identity::find_in_library(self.frontend, &request.path) {
            return Ok(ImportTarget::Library(index));
        }
        Ok(self.find(request, last)?.map_or(ImportTarget::Neither, |route| ImportTarget::File((), route)))
    }

    /// The file in the first folder that has one, with the first of these extensions that any there has.
    pub fn find(&mut self, request: &Request, extensions: &[&str]) -> Result<Option<PathBuf>> {
        let Some(layout) = self.layout else { return Ok(None) };
        let folders = folders(request, layout).into_iter();
        let mut places = folders.flat_map(|folder| extensions.iter().map(move |extension| (folder, extension)));
        places.find_map(|(folder, it)| self.search.find(folder, &request.path, it, layout).transpose()).transpose()
    }

    pub fn not_found(&mut self, request: &Request) -> Error {
        let language = if request.language == Language::Border { Language::Source } else { request.language };
        let file = identity::file_name(&request.path, language.frontend(self.frontend).extension());
        let name = request.path.join(".");
        self.missing += 1;
        let help = match (self.missing <= MAX_SUGGESTIONS).then(|| self.near_name(&name, request)).flatten() {
            Some(near) => format!("did you mean `{near}`?"),
            None => "imports are found beside this file, beside the main file, in each `-I` folder and in the library"
                .to_owned(),
        };
        Error::with_help(format!("cannot find module `{name}`: there is no {file}"), help)
    }

    fn near_name(&mut self, name: &str, request: &Request) -> Option<String> {
        let mut known: Vec<String> = self.frontend.library().iter().map(|(name, _)| name.to_string()).collect();
        if let Some(layout) = self.layout {
            let (extensions, folders) = ([self.frontend.extension(), modc_text::EXTENSION], folders(request, layout));
            known.extend(folders.iter().flat_map(|folder| self.search.modules_in(folder, &extensions, layout)));
        }
        nearest(name, known.iter().map(String::as_str)).map(str::to_owned)
    }
}

/// The importer's folder, the main file's and each `-I` folder. The library sees only itself.
fn folders<'a>(request: &'a Request, layout: &'a Layout) -> Vec<&'a Path> {
    let Some(own) = &request.folder else { return Vec::new() };
    let mut folders: Vec<_> =
        [Path::new(own)].into_iter().chain(layout.searched().map(|it| it.real.as_path())).collect();
    folders.dedup();
    folders
}

fn read(located: ImportTarget<()>, layout: Option<&Layout>) -> Result<ImportTarget> {
    Ok(match (located, layout) {
        (ImportTarget::File((), route), Some(layout)) => ImportTarget::File(layout.read(&route)?, route),
        (ImportTarget::Library(index), _) => ImportTarget::Library(index),
        _ => ImportTarget::Neither,
    })
}
