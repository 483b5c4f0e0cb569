//! Places in the source, as reports give them.

use std::fmt;

use modc_driver::{DryRun, Program, SourceFile};
use modc_ir::{Name, Position, Site, SourceMap};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceLocation<'a> {
    pub path: &'a str,
    pub position: Position,
}

/// The file and the places of each module of a program.
pub trait SourceMaps {
    fn source(&self, module: &str) -> Option<(&SourceFile, &SourceMap)>;

    fn is_library(&self, module: &str) -> bool;
}

impl SourceMaps for Program {
    fn source(&self, module: &str) -> Option<(&SourceFile, &SourceMap)> {
        self.module(module).map(|module| (&*module.source, &*module.places))
    }

    fn is_library(&self, module: &str) -> bool {
        self.module(module).is_some_and(|module| module.library)
    }
}

impl SourceMaps for DryRun {
    fn source(&self, module: &str) -> Option<(&SourceFile, &SourceMap)> {
        self.find(module).map(|index| (&*self.modules[index].source, &*self.modules[index].places))
    }

    fn is_library(&self, module: &str) -> bool {
        self.find(module).is_some_and(|index| self.modules[index].library)
    }
}

impl<'a> SourceLocation<'a> {
    /// Where a statement is written. For the body of a library's functor, that is not in the module's own file.
    pub fn of_site(sources: &'a impl SourceMaps, site: &Site) -> Option<SourceLocation<'a>> {
        let (file, places) = sources.source(site.function.module())?;
        let here = || Some(SourceLocation { path: &file.relative, position: places.site(site)? });
        SourceLocation::in_text(sources, places.written_site(site)).or_else(here)
    }

    pub fn of_function(sources: &'a impl SourceMaps, name: &Name) -> Option<SourceLocation<'a>> {
        let (file, places) = sources.source(name.module())?;
        let here = || Some(SourceLocation { path: &file.relative, position: places.function(name)? });
        SourceLocation::in_text(sources, places.written_function(name)).or_else(here)
    }

    fn in_text(sources: &'a impl SourceMaps, written: Option<(&Name, Position)>) -> Option<SourceLocation<'a>> {
        let (file, position) = written?;
        Some(SourceLocation { path: &sources.source(file.module())?.0.relative, position })
    }
}

impl fmt::Display for SourceLocation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.path, self.position.line, self.position.column)
    }
}
