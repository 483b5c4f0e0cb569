//! Runs the compiler's own solver and the interpreter.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use modc_cfa::{Solution, Variance, analyze_program, analyze_with_holes};
use modc_ir::{Module, Name};
use modc_semantics::calculus::Ident;
use modc_semantics::trace::Event;
use modc_semantics::{Host, interpret_traced};
use modc_testgen::Source;

use crate::generated::core::{Summaries, lower_with_places};

pub const SCOPES: [&str; 4] = ["module", "imports", "program", "merged"];

pub fn solve(modules: &[Module], analysis: &str, scope: &str) -> Vec<Solution> {
    let (analysis, all) = (analysis.parse().unwrap(), modules.iter().collect::<Vec<_>>());
    let mut summaries = Summaries::default();
    let link = |module| {
        let solution = analyze_with_holes(module, analysis).link(&summaries).unwrap();
        summaries.0.push(Arc::new(solution.summary()));
        solution
    };
    match scope {
        "module" => modules.iter().map(|module| analyze_with_holes(module, analysis).close()).collect(),
        "imports" => modules.iter().map(link).collect(),
        "program" => vec![analyze_program(&all, analysis, Variance::PerModule)],
        _ => vec![analyze_program(&all, analysis, Variance::Merged)],
    }
}

/// Observes a run of at most `fuel` calls.
pub fn trace(modules: &[Module], fuel: u64, mut observe: impl FnMut(&Event<'_>)) {
    let (stdin, stdout, stderr) = (&mut io::empty(), &mut io::sink(), &mut io::sink());
    let mut host = Host { args: Vec::new(), stdin, stdout, stderr, fuel: Some(fuel) };
    interpret_traced(&modules.iter().collect::<Vec<_>>(), &mut host, &mut |event| {
        observe(event);
        true
    });
}

/// A printed term in Core.
pub struct Lowered {
    pub modules: Vec<Module>,
    /// The parameter of each `fn`, by which the specifications name it. The library's functions are left out.
    pub names: BTreeMap<Name, Ident>,
}

pub fn lower(sources: &[Source]) -> Lowered {
    let ((modules, places), mut names) = (lower_with_places(sources).unwrap(), BTreeMap::new());
    for (module, places) in modules.iter().zip(places) {
        let Some(source) = sources.iter().find(|source| source.module == module.name) else { continue };
        for function in module.functions.iter().filter(|function| !function.params.is_empty()) {
            let at = places.function(&function.name).unwrap();
            let text = &source.text.lines().nth(at.line as usize - 1).unwrap()[at.column as usize - 1..];
            names.insert(function.name.clone(), text.split(' ').nth(1).unwrap().into());
        }
    }
    Lowered { modules, names }
}
