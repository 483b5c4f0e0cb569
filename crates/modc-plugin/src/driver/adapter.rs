//! Fits a [`Language`] to the driver.

use std::ops::Range;
use std::sync::Arc;

use modc_driver::{Frontend, Import, Imported, Interface, Lowered, ModuleOutline};
use modc_ir::Members;
use smol_str::SmolStr;

use crate::foreign::check_library;
use crate::{Constructor, Diagnostic, Language, Module, Name, Namespace, Unit};

/// A language as the driver's own trait has it.
#[derive(Debug)]
pub struct Adapter<L>(pub L);

impl<L: Language> Frontend for Adapter<L> {
    fn extension(&self) -> &'static str {
        self.0.extension()
    }

    fn library(&self) -> &'static [(&'static str, &'static str)] {
        self.0.library()
    }

    fn prelude(&self) -> Option<&'static str> {
        self.0.prelude()
    }

    fn parts(&self, source: &str) -> Vec<ModuleOutline> {
        let import = |crate::Import { module, span }| Import::new(&module, within(source, &span));
        // What is wrong here is left out, and `lower` says so if the module needs it.
        let control = self.0.control(source).parse().unwrap_or_default();
        let libraries = self.0.c_libraries(source).into_iter().filter(|name| check_library(name).is_ok());
        let imports = self.0.imports(source).into_iter().map(import).collect();
        vec![ModuleOutline {
            control,
            libraries: libraries.map(SmolStr::new).collect(),
            ..ModuleOutline::whole(source, imports)
        }]
    }

    fn lower(&self, unit: &modc_driver::ModuleInput<'_>) -> Lowered {
        let mut diagnostics = Vec::new();
        let mut adopt = |(imported, import): (&Option<Imported<'_>>, &Import)| {
            let Some(Imported::Members(members)) = imported else { return None };
            self.0.adopt(&namespaces(members)).or_else(|| {
                let message = format!("a .{} file cannot import one of another language", self.0.extension());
                diagnostics.push(Diagnostic::error(import.span.clone(), &message));
                None
            })
        };
        let adopted: Vec<_> = unit.imports.iter().zip(&unit.part.imports).map(&mut adopt).collect();
        let imports = unit.imports.iter().zip(&adopted).map(|(imported, adopted)| match imported {
            Some(Imported::Interface(interface)) => interface.get(),
            _ => adopted.as_ref(),
        });
        let imports: Vec<_> = imports.collect();
        let mut own = Unit::new(unit.identity, unit.source, &imports);
        (own.prelude, own.is_library) = (unit.prelude.and_then(Interface::get), unit.library);

        let (module, interface) = self.0.lower(&own, &mut diagnostics);
        diagnostics.extend(module.as_ref().and_then(|it| misfit(it, unit)).map(|it| Diagnostic::error(0..0, &it)));
        let located = |Diagnostic(mut diagnostic)| {
            let spans = diagnostic.related.iter_mut().map(|(span, _)| span).chain([&mut diagnostic.span]);
            spans.for_each(|span| *span = within(unit.source, span));
            diagnostic
        };
        let (code, interface) = (module.map(Module::into_core), Arc::new(Interface::new(interface)));
        Lowered { code, interface, diagnostics: diagnostics.into_iter().map(located).collect() }
    }

    fn members(&self, interface: &Interface) -> Option<Members> {
        Some(members(&self.0.members(interface.get()?)))
    }

    fn hole(&self, identity: &str) -> Option<Interface> {
        self.0.hole(identity).map(Interface::new)
    }
}

/// A module's names as the driver has them.
pub fn members(all: &[Namespace]) -> Members {
    let convert = |it: &Namespace| modc_ir::Namespace {
        values: it.values.iter().map(|(name, value)| (name.into(), value.0.clone())).collect(),
        constructors: it.constructors.iter().map(|(name, it)| (name.into(), it.0.clone())).collect(),
        modules: it.modules.iter().filter(|(_, it)| **it < all.len()).map(|(name, it)| (name.into(), *it)).collect(),
    };
    let namespaces = all.iter().map(convert).collect();
    if all.is_empty() { Members::default() } else { Members { namespaces, ..Members::default() } }
}

/// A module's names as a front end has them.
pub fn namespaces(members: &Members) -> Vec<Namespace> {
    let convert = |it: &modc_ir::Namespace| Namespace {
        values: it.values.iter().map(|(name, value)| (name.to_string(), Name(value.clone()))).collect(),
        constructors: it.constructors.iter().map(|(name, it)| (name.to_string(), Constructor(it.clone()))).collect(),
        modules: it.modules.iter().map(|(name, index)| (name.to_string(), *index)).collect(),
    };
    members.namespaces.iter().map(convert).collect()
}

/// How a module differs from what the driver was told of it, if it does.
fn misfit(module: &Module, unit: &modc_driver::ModuleInput<'_>) -> Option<String> {
    let (name, control) = (module.name(), module.0.core.control);
    if name != unit.identity {
        Some(format!("the front end named this module {name}, but it must be {}", unit.identity))
    } else if !unit.part.control.includes(control) {
        Some(format!("this module needs the control `{control}`, which `Language::control` did not give"))
    } else {
        let library = module.0.libraries.iter().find(|library| !unit.part.libraries.contains(library))?;
        Some(format!("this module needs the library `{library}`, which `Language::c_libraries` did not give"))
    }
}

/// Rendering cuts the text at each span.
fn within(source: &str, span: &Range<usize>) -> Range<usize> {
    source.floor_char_boundary(span.start)..source.ceil_char_boundary(span.end.max(span.start).min(source.len()))
}
