//! Between file names and module names.

use std::path::Path;

use modc_ir::LIBRARY;
use smol_str::{SmolStr, format_smolstr};

use crate::Frontend;

/// `geo/word_count.mod` is `Geo.WordCount`. Any file can be the main one, so `2nd try.mod` is `M2ndTry`.
pub fn of_path(path: &Path) -> String {
    path.with_extension("").iter().map(|part| module_name(&part.to_string_lossy())).collect::<Vec<_>>().join(".")
}

pub fn module_name(file_name: &str) -> String {
    let mut name = String::new();
    for word in file_name.split(|c: char| !c.is_alphanumeric() && c != '\'') {
        let mut letters = word.chars();
        name.extend(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
    }
    if name.starts_with(char::is_alphabetic) { name } else { format!("M{name}") }
}

/// The usual path of a module's file: `geo/word_count.mod` for `["Geo", "WordCount"]`.
pub fn file_name(path: &[SmolStr], extension: &str) -> String {
    let mut name = String::new();
    let mut previous = '/';
    for c in path.join("/").chars() {
        if c.is_uppercase() && (previous.is_lowercase() || previous.is_numeric()) {
            name.push('_');
        }
        name.extend(c.to_lowercase());
        previous = c;
    }
    format!("{name}.{extension}")
}

/// Names match if this makes them equal.
pub fn fold(name: &str) -> String {
    name.chars().filter(|&c| c != '_').map(|c| c.to_ascii_lowercase()).collect()
}

pub fn of_library(name: &str) -> SmolStr {
    format_smolstr!("{LIBRARY}.{name}")
}

/// The index of the library module that an import names, as `List` or as `Std.List`.
pub fn find_in_library(frontend: &dyn Frontend, path: &[SmolStr]) -> Option<usize> {
    let path = match path {
        [first, rest @ ..] if !rest.is_empty() && fold(first) == fold(LIBRARY) => rest,
        _ => path,
    };
    let wanted = fold(&path.join("."));
    frontend.library().iter().position(|(name, _)| fold(name) == wanted)
}

/// The index of the library module that has this identity.
pub fn library_index(frontend: &dyn Frontend, identity: &str) -> Option<usize> {
    let wanted = identity.strip_prefix(LIBRARY)?.strip_prefix('.')?;
    frontend.library().iter().position(|(name, _)| *name == wanted)
}

/// The identity of the file that makes a module. One that is only a part of a file has more after that: `App/Set` is an
/// instance of a functor that `App` applies, and `App(Unused)` a functor that nothing does.
pub fn file_of(identity: &str) -> &str {
    identity.split(['/', '(']).next().unwrap_or(identity)
}

/// Whether a module is another, or a part of that one at any depth.
pub fn is_part_of(identity: &str, whole: &str) -> bool {
    identity.strip_prefix(whole).is_some_and(|rest| rest.is_empty() || rest.starts_with(['/', '(']))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_path_has_an_identity() {
        let cases = [
            ("geo/word_count.mod", "Geo.WordCount"),
            ("Geo/WordCount.mod", "Geo.WordCount"),
            ("my-tool.v2.mod", "MyToolV2"),
            ("2nd try.mod", "M2ndTry"),
            ("été.mod", "Été"),
            ("$.mod", "M"),
            ("script", "Script"),
        ];
        for (path, identity) in cases {
            assert_eq!(of_path(Path::new(path)), identity);
        }
    }

    #[test]
    fn a_module_has_a_usual_file_name() {
        assert_eq!(file_name(&["Geo".into(), "WordCount".into()], "mod"), "geo/word_count.mod");
        assert_eq!(file_name(&["IO".into()], "mod"), "io.mod");
        assert_eq!(file_name(&["Net".into(), "RawIO".into()], "mod"), "net/raw_io.mod");
    }
}
