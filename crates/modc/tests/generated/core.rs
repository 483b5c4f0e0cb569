//! Lowers and analyses a generated program within the test's own process.
#![allow(dead_code, reason = "each test binary uses a part")]

use std::collections::BTreeMap;
use std::sync::Arc;

use modc_cfa::{Imports, Summary};
use modc_front_mod::{FileContext, Interface, LIBRARY, PRELUDE, lower, parse};
use modc_ir::{Module, SourceMap};
use modc_plugin::unstable::into_core;
use modc_testgen::Source;

/// A program's modules in Core, each after its imports.
pub fn lower_program(sources: &[Source]) -> Vec<Module> {
    lower_with_places(sources).unwrap().0
}

pub fn lower_with_places(sources: &[Source]) -> Result<(Vec<Module>, Vec<SourceMap>), String> {
    let mut core = Core::default();
    core.load("Main", sources)?;
    Ok((core.modules, core.places))
}

#[derive(Default)]
struct Core {
    interfaces: BTreeMap<String, Interface>,
    modules: Vec<Module>,
    places: Vec<SourceMap>,
}

impl Core {
    fn load(&mut self, name: &str, sources: &[Source]) -> Result<(), String> {
        if self.interfaces.contains_key(name) {
            return Ok(());
        }
        let own = sources.iter().find(|source| source.module == name);
        let (identity, text) = match own {
            Some(source) => (name.to_owned(), source.text.as_str()),
            None => (format!("Std.{name}"), LIBRARY.iter().find(|(module, _)| *module == name).unwrap().1),
        };
        let parsed = parse(text);
        let names: Vec<&str> = parsed.imports().iter().map(|import| import.path[0].as_str()).collect();
        for import in (name != PRELUDE).then_some(PRELUDE).iter().chain(&names) {
            self.load(import, sources)?;
        }
        let imports: Vec<_> = names.iter().map(|name| self.interfaces.get(*name)).collect();
        let prelude = self.interfaces.get(PRELUDE);
        let lowered = lower(
            &parsed,
            text,
            &FileContext { identity: &identity, imports: &imports, prelude, library: own.is_none() },
        );
        let (module, places) =
            lowered.code.map(into_core).ok_or_else(|| format!("{name} is rejected: {:?}", lowered.diagnostics))?;
        self.modules.push(module);
        self.places.push(places);
        self.interfaces.insert(name.to_owned(), lowered.interface);
        Ok(())
    }
}

#[derive(Default)]
pub struct Summaries(pub Vec<Arc<Summary>>);

impl Imports for Summaries {
    fn summary(&self, module: &str) -> Option<Arc<Summary>> {
        self.0.iter().find(|summary| summary.module() == module).cloned()
    }
}
