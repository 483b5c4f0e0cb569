//! Core as text, as a language of every driver.

use std::sync::Arc;

use modc_ir::Members;

use crate::{Frontend, Import, Imported, Interface, Lowered, ModuleInput, ModuleOutline};

pub struct CoreText;

/// The interface of a module is its members, if it has any.
fn members(interface: &Interface) -> Option<&Members> {
    interface.get::<Option<Members>>()?.as_ref()
}

impl Frontend for CoreText {
    fn extension(&self) -> &'static str {
        modc_text::EXTENSION
    }

    fn parts(&self, source: &str) -> Vec<ModuleOutline> {
        let part = |modc_text::ModuleText { span, header }| {
            let imports = header.imports.into_iter();
            ModuleOutline {
                span,
                imports: imports.map(|it| Import::new(&it.text, it.span)).collect(),
                name: (!header.name.text.is_empty()).then_some((header.name.text, header.name.span)),
                source: header.source.map(|source| source.text),
                control: header.control,
                libraries: header.libraries.into_iter().map(|library| library.text).collect(),
                is_trusted: header.is_trusted,
                is_library: header.is_library,
            }
        };
        modc_text::outline(source).into_iter().map(part).collect()
    }

    fn lower(&self, unit: &ModuleInput<'_>) -> Lowered {
        let imports = unit.imports.iter().map(|import| match import.as_ref()? {
            Imported::Interface(interface) => members(interface),
            Imported::Members(members) => Some(members),
        });
        let read = modc_text::read(unit.source, unit.part.span.clone(), unit.identity, &imports.collect::<Vec<_>>());
        Lowered { code: read.code, interface: Arc::new(Interface::new(read.members)), diagnostics: read.diagnostics }
    }

    fn members(&self, interface: &Interface) -> Option<Members> {
        members(interface).cloned()
    }
}
