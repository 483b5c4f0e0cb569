//! The languages that modc compiles, as the driver sees them.

pub mod sml;

use std::sync::Arc;

use modc_driver::{Frontend, Import, Interface, Lowered, Unit};

/// The language of every file that is not Standard ML. A script may have any extension, or none.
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
        let interface = Arc::new(Interface::new(lowered.interface));
        Lowered { code: lowered.code, interface, diagnostics: lowered.diagnostics }
    }

    fn hole(&self, identity: &str) -> Option<Interface> {
        Some(Interface::new(modc_front_mod::Interface::hole(identity)))
    }
}
