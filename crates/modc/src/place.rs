//! Places in the source, as reports give them.

use std::fmt;

use modc_driver::{Program, ProgramModule};
use modc_ir::{Name, Position, Site};
use smol_str::SmolStr;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place<'a> {
    pub path: &'a str,
    pub position: Position,
}

impl<'a> Place<'a> {
    pub fn of_site(program: &'a Program, site: &Site) -> Option<Place<'a>> {
        let (module, position) = site_in(program, site)?;
        Some(Place { path: &module.source.relative, position })
    }

    pub fn of_function(program: &'a Program, name: &Name) -> Option<Place<'a>> {
        let (module, position) = function_in(program, name)?;
        Some(Place { path: &module.source.relative, position })
    }
}

/// Where a statement is written. For the body of a functor, that is not the module which has its code.
pub fn site_in<'a>(program: &'a Program, site: &Site) -> Option<(&'a ProgramModule, Position)> {
    let module = program.module(site.function.module())?;
    resolve(program, module.places.written_site(site)).or_else(|| Some((module, module.places.site(site)?)))
}

/// Like [`site_in`], for a function.
pub fn function_in<'a>(program: &'a Program, name: &Name) -> Option<(&'a ProgramModule, Position)> {
    let module = program.module(name.module())?;
    resolve(program, module.places.written_function(name)).or_else(|| Some((module, module.places.function(name)?)))
}

fn resolve<'a>(program: &'a Program, place: Option<(&SmolStr, Position)>) -> Option<(&'a ProgramModule, Position)> {
    place.and_then(|(module, position)| Some((program.module(module)?, position)))
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.path, self.position.line, self.position.column)
    }
}
