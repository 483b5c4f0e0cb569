//! The languages that modc compiles, as the driver sees them.

use std::path::Path;

use modc_driver::{Error, Frontend, Import, Interface, Lowered, Result, Unit};

/// The front end for a main file. A script may have any extension, or none.
pub fn of_file(file: &Path) -> Result<&'static dyn Frontend> {
    match file.extension().and_then(|extension| extension.to_str()) {
        Some("sml" | "mlb" | "sig" | "fun") => {
            Err(Error::new(format!("cannot compile {}: this modc has no front end for Standard ML", file.display())))
        }
        _ => Ok(&Mod),
    }
}

pub struct Mod;

impl Frontend for Mod {
    fn extension(&self) -> &'static str {
        "mod"
    }

    fn library(&self) -> &'static [(&'static str, &'static str)] {
        modc_front_mod::LIBRARY
    }

    fn prelude(&self) -> &'static str {
        modc_front_mod::PRELUDE
    }

    fn imports(&self, source: &str) -> Vec<Import> {
        modc_front_mod::imports(source).into_iter().map(|it| Import { path: it.path, span: it.span }).collect()
    }

    fn lower(&self, unit: &Unit<'_>) -> Lowered {
        let imports: Vec<_> = unit.imports.iter().map(|import| import.and_then(Interface::get)).collect();
        let prelude = unit.prelude.and_then(Interface::get);
        let own = modc_front_mod::Unit { identity: unit.identity, imports: &imports, prelude, library: unit.library };
        let lowered = modc_front_mod::lower(&modc_front_mod::parse(unit.source), unit.source, &own);
        Lowered { code: lowered.code, interface: Interface::new(lowered.interface), diagnostics: lowered.diagnostics }
    }

    fn hole(&self, identity: &str) -> Option<Interface> {
        Some(Interface::new(modc_front_mod::Interface::hole(identity)))
    }
}
