//! The reader of Core as text. What it accepts is valid Core, and prints as text that it accepts again.

use std::collections::HashMap;
use std::path::Path;

use modc_ir::{Members, Module, Severity, SourceMap};
use modc_plugin::unstable::into_core;
use modc_text::{Printer, Surroundings};

/// The repository's own texts, and those of its `.mod` programs, both as printed and without the trust.
pub fn seeds(repository: &Path) -> Vec<Vec<u8>> {
    let sources = super::dot_mod::seeds(repository);
    let lowered = sources.iter().filter_map(|source| super::dot_mod::lower(&String::from_utf8_lossy(source)).code);
    let printed = lowered.map(into_core).map(|(module, places)| print(&module, &places));
    let printed = printed.filter(|text| accepts(text.as_bytes())).flat_map(|text| [text.replace(" trusted", ""), text]);
    super::files(&repository.join("tests"), "core").into_iter().chain(printed.map(String::into_bytes)).collect()
}

pub fn accepts(bytes: &[u8]) -> bool {
    let (text, mut known) = (String::from_utf8_lossy(bytes), HashMap::new());
    modc_text::outline(&text).into_iter().all(|part| {
        let name = part.header.name.text.clone();
        let Some((module, places, members)) = read(&text, part, &known) else { return false };
        let printed = print(&module, &places);
        if module.functions.iter().flat_map(|it| it.ops()).filter_map(|op| op.named()).all(|it| *it.module() == name) {
            let part = modc_text::outline(&printed).remove(0);
            assert!(read(&printed, part, &known).is_some(), "this does not read back:\n{printed}");
        }
        known.insert(name.to_string(), members);
        true
    })
}

fn print(module: &Module, places: &SourceMap) -> String {
    let surroundings = Surroundings { source: "main.mod", ..Surroundings::default() };
    Printer::version() + &Printer::new(module, places).module(surroundings)
}

/// An import that is not among `known` has no members.
fn read(
    text: &str,
    part: modc_text::ModuleText,
    known: &HashMap<String, Members>,
) -> Option<(Module, SourceMap, Members)> {
    let nothing = Members::default();
    let imports: Vec<_> = part.header.imports.iter().map(|it| known.get(&*it.text).or(Some(&nothing))).collect();
    let read = modc_text::read(text, part.span, &part.header.name.text, &imports);
    read.diagnostics.iter().for_each(|diagnostic| super::check_spans(text, diagnostic));
    let errors = read.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    assert_ne!(read.code.is_some(), errors.clone().next().is_some(), "{:?}", read.diagnostics);
    let is_internal = errors.clone().any(|error| error.message.contains("breaks a rule of Core"));
    assert!(part.header.is_trusted || !is_internal, "the reader must find this itself: {:?}", read.diagnostics);
    read.code.zip(read.members).map(|((module, places), members)| (module, places, members))
}
