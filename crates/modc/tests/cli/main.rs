//! The `modc` command, tested as a user meets it.

#[path = "../support/mod.rs"]
mod support;

mod calls;
mod causes;
mod compare;
mod core_text;
mod damaged_files;
mod deps;
mod docs;
mod editor;
mod examples;
mod explain;
mod faults;
mod first_release;
mod imports;
mod incremental;
mod inspect;
mod ladder;
mod mixing;
mod mutations;
mod notes;
mod opaque;
mod optimiser;
mod pictures;
mod precision;
mod profile;
mod rebuilds;
mod repl;
mod scale;
mod separate;
mod sml;
mod sources;
mod usage;
mod views;
mod watch;

/// Three modules: `Main` imports `Middle`, which imports `Base`.
const LAYERS: &str = "tests/projects/layers";
const LAYERS_OUTPUT: &str = "3\n5249\n";
/// An edit inside `Base`'s large first-order function, and the output after it.
const FIRST_ORDER_EDIT: (&str, &str, &str) = ("n + 17", "n + 18", "3\n4820\n");
/// An edit to `Base.twice`, which its clients clone, and the output after it.
const CLONED_EDIT: (&str, &str, &str) = ("f (f x)", "f (f (f x))", "4\n5249\n");
