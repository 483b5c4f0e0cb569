//! Path variables, and the paths that mean the Basis Library.

use std::ops::Range;
use std::path::{Path, PathBuf};

use modc_ir::Diagnostic;
use rustc_hash::FxHashMap;

use super::error;

const LIBRARY_VARIABLE: &str = "SML_LIB";
/// Its value unless the user gives one. No such folder exists.
const LIBRARY_FOLDER: &str = "/<SML_LIB>";
const MAX_PATH_BYTES: usize = 4096;
const MAX_SUBSTITUTIONS: usize = 1000;

/// MLton's files for the Basis Library or a part of it. Each gives all of ours.
const BASIS_FILES: [&str; 11] = [
    "basis.mlb",
    "basis-1997.mlb",
    "basis-2002.mlb",
    "default.mlb",
    "equal.mlb",
    "infixes.mlb",
    "overloads.mlb",
    "pervasive.mlb",
    "pervasive-exns.mlb",
    "pervasive-types.mlb",
    "pervasive-vals.mlb",
];

/// What `$(NAME)` stands for in a path.
#[derive(Clone, Debug)]
pub struct PathVariables(FxHashMap<String, String>);

impl Default for PathVariables {
    fn default() -> PathVariables {
        let defaults = [(LIBRARY_VARIABLE, LIBRARY_FOLDER), ("TARGET_ARCH", "amd64"), ("TARGET_OS", "linux")];
        PathVariables(defaults.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect())
    }
}

pub(super) enum Target {
    Basis,
    Nothing,
    Description(PathBuf),
    Source(PathBuf),
}

impl PathVariables {
    /// Takes `NAME VALUE` or `NAME=VALUE`.
    pub fn define(&mut self, definition: &str) -> Result<(), String> {
        let parts = definition.trim().split_once(|c: char| c == '=' || c.is_whitespace());
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let (name, value) = parts.filter(|(name, _)| is_name(name)).ok_or("write it as `NAME VALUE`")?;
        self.0.insert(name.to_owned(), value.trim_start().to_owned());
        Ok(())
    }

    /// What the path at `span` names.
    pub(super) fn resolve(&self, written: &str, span: &Range<usize>) -> Result<Target, Diagnostic> {
        let path = self.expand(written, span)?;
        let library = self.expand(&format!("$({LIBRARY_VARIABLE})"), span).ok();
        if let Some(inside) = library.and_then(|library| path.strip_prefix(library).ok()) {
            let is = |file: &str| inside == Path::new("basis").join(file);
            if BASIS_FILES.into_iter().any(is) {
                return Ok(Target::Basis);
            } else if is("basis-none.mlb") {
                return Ok(Target::Nothing);
            } else if path.starts_with(LIBRARY_FOLDER) {
                let help = "of MLton's libraries modc has only $(SML_LIB)/basis/basis.mlb; to use your own copy of \
                            another, name its folder with `--mlb-path-var 'SML_LIB DIR'`";
                let message = format!("modc does not come with $(SML_LIB)/{}", inside.display());
                return Err(error(span.clone(), message, Some(help)));
            }
        }
        let is = |extension: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
        if is("mlb") {
            Ok(Target::Description(path))
        } else if super::SOURCE_EXTENSIONS.into_iter().any(is) {
            Ok(Target::Source(path))
        } else {
            let help = match is("cm") {
                true => "modc does not read SML/NJ's `.cm` files; list the sources in an `.mlb` file",
                false => "a file's name ends in .sml, .sig, .fun or .mlb",
            };
            let message = format!("`{}` is neither a source file nor an ML Basis file", path.display());
            Err(error(span.clone(), message, Some(help)))
        }
    }

    fn expand(&self, written: &str, span: &Range<usize>) -> Result<PathBuf, Diagnostic> {
        let refuse = |message: String, help: Option<&str>| Err(error(span.clone(), message, help));
        let mut path = String::new();
        // What is left of the path and of the value of each variable that is being replaced.
        let mut open: Vec<(&str, &str)> = vec![("", written)];
        let mut substitutions = 0;
        while let Some((owner, rest)) = open.pop() {
            let variable = rest.split_once("$(").and_then(|(before, rest)| Some((before, rest.split_once(')')?)));
            path.push_str(variable.map_or(rest, |(before, _)| before));
            if path.len() > MAX_PATH_BYTES || substitutions > MAX_SUBSTITUTIONS {
                return refuse("this path is too long".to_owned(), None);
            }
            let Some((_, (name, after))) = variable else { continue };
            let Some(value) = self.0.get(name) else {
                let help = format!("define it with `--mlb-path-var '{name} DIR'`, or in a file for `--mlb-path-map`");
                return refuse(format!("the path variable `{name}` is not defined"), Some(&help));
            };
            open.push((owner, after));
            if let Some(first) = open.iter().position(|(owner, _)| *owner == name) {
                let cycle: Vec<_> = open[first..].iter().map(|(owner, _)| *owner).chain([name]).collect();
                return refuse(format!("the path variables form a cycle: {}", cycle.join(" -> ")), None);
            }
            open.push((name, value));
            substitutions += 1;
        }
        Ok(path.into())
    }
}
