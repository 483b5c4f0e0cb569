//! The languages that modc compiles, as the driver sees them.

mod installed;
pub mod sml;
pub mod sml_names;

use std::sync::Arc;

use modc_driver::{Frontend, Import, Imported, Interface, Lowered, Message, Part, Unit, has_extension};
use modc_ir::{Members, Severity};
use modc_plugin::unstable::into_core;

/// Standard ML in a file with an unknown extension gets errors that make no sense without this.
pub fn note_on_extension(messages: &[Message]) -> Option<Message> {
    messages.iter().find_map(|message| {
        let Message::Located(file, diagnostic, _) = message else { return None };
        let is_known = sml::is_source(file) || has_extension(&file.path, &["mod", "mlb", "core"]);
        (diagnostic.severity == Severity::Error && !is_known).then(|| {
            let path = file.path.display();
            Message::Note(format!(
                "{path} was read as the `.mod` language; for Standard ML, a name ends in .sml, .sig, .fun or .mlb"
            ))
        })
    })
}

/// The language of every file that is not Standard ML. A script may have any extension, or none.
pub struct Mod;

impl Frontend for Mod {
    fn extension(&self) -> &'static str {
        "mod"
    }

    fn library(&self) -> &'static [(&'static str, &'static str)] {
        modc_front_mod::LIBRARY
    }

    fn prelude(&self) -> Option<&'static str> {
        Some(modc_front_mod::PRELUDE)
    }

    fn parts(&self, source: &str) -> Vec<Part> {
        let imports = modc_front_mod::imports(source).into_iter().map(|it| Import { path: it.path, span: it.span });
        vec![Part::whole(source, imports.collect())]
    }

    fn members(&self, _: &Interface) -> Option<Members> {
        Some(Members::default())
    }

    fn lower(&self, unit: &Unit<'_>) -> Lowered {
        let imports = unit.imports.iter().map(|import| match import.as_ref()? {
            Imported::Interface(interface) => interface.get(),
            Imported::Members(_) => None,
        });
        let imports: Vec<_> = imports.collect();
        let prelude = unit.prelude.and_then(Interface::get);
        let own = modc_front_mod::Unit { identity: unit.identity, imports: &imports, prelude, library: unit.library };
        let lowered = modc_front_mod::lower(&modc_front_mod::parse(unit.source), unit.source, &own);
        let interface = Arc::new(Interface::new(lowered.interface));
        Lowered { code: lowered.code.map(into_core), interface, diagnostics: lowered.diagnostics }
    }

    fn hole(&self, identity: &str) -> Option<Interface> {
        Some(Interface::new(modc_front_mod::Interface::hole(identity)))
    }
}
