//! Places in the source, as reports give them.

use std::fmt;

use modc_driver::Program;
use modc_ir::{Name, Position, Site};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place<'a> {
    pub path: &'a str,
    pub position: Position,
}

impl<'a> Place<'a> {
    pub fn of_site(program: &'a Program, site: &Site) -> Option<Place<'a>> {
        let module = program.module(site.function.module())?;
        Some(Place { path: &module.source.relative, position: module.places.site(site)? })
    }

    pub fn of_function(program: &'a Program, name: &Name) -> Option<Place<'a>> {
        let module = program.module(name.module())?;
        Some(Place { path: &module.source.relative, position: module.places.function(name)? })
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.path, self.position.line, self.position.column)
    }
}
