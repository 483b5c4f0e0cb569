//! The front end as the driver sees it.

use modc_plugin::{Diagnostic, Import, Language, Module, Namespace, Unit};
use modc_source::Severity;

use crate::interface::{Exported, Extent, Signature};
use crate::{Interface, LIBRARY, PRELUDE};

/// The `.mod` language.
#[derive(Clone, Copy, Debug)]
pub struct Mod;

impl Language for Mod {
    type Interface = Interface;

    fn extension(&self) -> &'static str {
        "mod"
    }

    fn imports(&self, source: &str) -> Vec<Import> {
        crate::imports(source).into_iter().map(|import| Import::new(&import.path.join("."), import.span)).collect()
    }

    fn lower(&self, unit: &Unit<'_, Interface>, diagnostics: &mut Vec<Diagnostic>) -> (Option<Module>, Interface) {
        let Unit { module: identity, source, imports, prelude, is_library: library, .. } = *unit;
        let lowered =
            crate::lower(&crate::parse(source), source, &crate::FileContext { identity, imports, prelude, library });
        diagnostics.extend(lowered.diagnostics.into_iter().map(|it| {
            let new = if it.severity == Severity::Error { Diagnostic::error } else { Diagnostic::warning };
            let helped = it.help.iter().fold(new(it.span, &it.message), |all, help| all.help(help));
            it.related.into_iter().fold(helped, |all, (span, label)| all.related(span, &label))
        }));
        (lowered.code, lowered.interface)
    }

    fn library(&self) -> &'static [(&'static str, &'static str)] {
        LIBRARY
    }

    fn prelude(&self) -> Option<&'static str> {
        Some(PRELUDE)
    }

    fn hole(&self, module: &str) -> Option<Interface> {
        Some(Interface::hole(module))
    }

    fn members(&self, interface: &Interface) -> Vec<Namespace> {
        let namespace = |signature: &Signature<Exported>| {
            let mut namespace = Namespace::default();
            namespace.values.extend(signature.values.iter().map(|(name, it)| (name.to_string(), it.name.clone())));
            namespace
                .constructors
                .extend(signature.constructors.iter().map(|(name, it)| (name.to_string(), it.clone())));
            namespace.modules.extend(signature.modules.iter().map(|(name, index)| (name.to_string(), *index)));
            namespace
        };
        interface.signatures.iter().map(namespace).collect()
    }

    fn adopt(&self, members: &[Namespace]) -> Option<Interface> {
        let signature = |Namespace { values, constructors, modules, .. }: &Namespace| Signature {
            values: values
                .iter()
                .map(|(name, it)| (name.into(), Exported { name: it.clone(), primitive: None }))
                .collect(),
            constructors: constructors.iter().map(|(name, it)| (name.into(), it.clone())).collect(),
            modules: modules.iter().map(|(name, index)| (name.into(), *index)).collect(),
            ..Signature::new(Extent::Exported)
        };
        Some(Interface { signatures: members.iter().map(signature).collect() })
    }
}
