//! The `.mod` front end, from text to Core.

use std::collections::HashMap;
use std::path::Path;
use std::sync::LazyLock;

use modc_front_mod::{FileContext, Interface, LIBRARY, Lowered, PRELUDE, imports, parse};

type Interfaces = HashMap<&'static str, Interface>;

static INTERFACES: LazyLock<Interfaces> = LazyLock::new(|| {
    LIBRARY.iter().fold(Interfaces::new(), |mut earlier, (name, source)| {
        earlier.insert(name, lower_with(&earlier, &format!("Std.{name}"), source).interface);
        earlier
    })
});

pub fn seeds(repository: &Path) -> Vec<Vec<u8>> {
    ["tests", "crates/modc-front-mod/tests"].iter().flat_map(|it| super::files(&repository.join(it), "mod")).collect()
}

pub fn accepts(bytes: &[u8]) -> bool {
    lower(&String::from_utf8_lossy(bytes)).code.is_some()
}

pub fn lower(source: &str) -> Lowered {
    lower_with(&INTERFACES, "Main", source)
}

/// An import that is not among `known` has every name.
fn lower_with(known: &Interfaces, identity: &str, source: &str) -> Lowered {
    let (parsed, found, hole) = (parse(source), imports(source), Interface::hole("Other"));
    let may_miss = !parsed.diagnostics().is_empty() && parsed.imports().starts_with(&found);
    assert!(found == parsed.imports() || may_miss, "the quick search for imports must agree with the parser");
    let imports: Vec<_> = found.iter().map(|it| known.get(&*it.path.join(".")).or(Some(&hole))).collect();
    let unit = FileContext { identity, imports: &imports, prelude: known.get(PRELUDE), library: identity != "Main" };
    let lowered = modc_front_mod::lower(&parsed, source, &unit);
    super::check_lowered(source, lowered.code.as_ref(), &lowered.diagnostics);
    lowered
}
