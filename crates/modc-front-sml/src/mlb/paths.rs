//! Path variables, and what a path names.

use std::ops::Range;
use std::path::{Path, PathBuf};

use modc_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::libraries::{self, NO_FOLDER};
use super::{Settings, error};
use crate::DefaultTypes;
use crate::Platform;
use crate::library::Part;

const LIBRARY_VARIABLE: &str = "SML_LIB";
const MAX_PATH_BYTES: usize = 4096;
const MAX_SUBSTITUTIONS: usize = 1000;

/// What `$(NAME)` stands for in a path.
#[derive(Clone, Debug)]
pub struct PathVariables(FxHashMap<String, String>);

impl Default for PathVariables {
    fn default() -> PathVariables {
        PathVariables::built_in(Platform::X86_64Linux, DefaultTypes::default())
    }
}

impl std::fmt::Display for PathVariables {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let sorted: std::collections::BTreeMap<_, _> = self.0.iter().collect();
        sorted.into_iter().try_for_each(|(name, value)| writeln!(f, "{name} {value}"))
    }
}

pub(super) enum Target {
    Library(Part),
    Description(PathBuf),
    Source(PathBuf),
}

/// The name of a library under `$(SML_LIB)`, and the folder in which it was found.
pub(super) type Found = (PathBuf, PathBuf);

impl Settings {
    /// What the path at `span` names, and the library that this is in.
    pub(super) fn resolve(
        &self,
        written: &str,
        span: &Range<usize>,
        exists: &dyn Fn(&Path) -> bool,
    ) -> Result<(Target, Option<Found>), Diagnostic> {
        let path = self.variables.expand(written, span)?;
        let given = self.variables.expand(&format!("$({LIBRARY_VARIABLE})"), span).ok();
        let inside = given.as_ref().and_then(|given| path.strip_prefix(given).ok());
        if let Some(part) = libraries::part(&path, inside, exists) {
            return Ok((Target::Library(part), None));
        }
        // `$(SML_LIB)/../x.sml` and `$(SML_LIB)/x.sml` are in no library.
        let is_in_library = |inside: &&Path| inside.iter().count() > 1 && !inside.starts_with("..");
        let mut rest = inside.filter(is_in_library).unwrap_or(Path::new("")).iter();
        let Some(name) = rest.next().map(Path::new) else { return Ok((classify(path, span)?, None)) };
        let Some(folder) = libraries::find(name, given.iter().chain(&self.library_folders), exists) else {
            let place = match given.filter(|given| given != Path::new(NO_FOLDER)) {
                Some(given) => format!("in {}", given.display()),
                None => "with modc".to_owned(),
            };
            let message = format!("$(SML_LIB)/{} is neither {place} nor with an installed MLton", name.display());
            let help = "install MLton; or clone https://github.com/MLton/mlton, run `make` in that library's folder \
                        under `lib`, and add `--mlb-path-var 'SML_LIB /path/to/mlton/lib'`";
            return Err(error(span.clone(), message, Some(help)));
        };
        let path = folder.iter().chain(rest).collect();
        Ok((classify(path, span)?, Some((name.to_owned(), folder))))
    }
}

fn classify(path: PathBuf, span: &Range<usize>) -> Result<Target, Diagnostic> {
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

impl PathVariables {
    /// The variables that MLton defines.
    pub fn built_in(platform: Platform, types: DefaultTypes) -> PathVariables {
        let [int, word, real] = types.names();
        let architecture = match platform {
            Platform::X86_64Linux => "amd64",
            Platform::Aarch64Linux => "arm64",
        };
        let variables = [
            (LIBRARY_VARIABLE, NO_FOLDER),
            ("LIB_MLTON_DIR", "$(SML_LIB)/.."),
            ("TARGET", "self"),
            ("TARGET_ARCH", architecture),
            ("TARGET_OS", "linux"),
            ("OBJPTR_REP", "rep64"),
            ("SEQINDEX_INT", "int64"),
            ("NORMAL_METADATA_SIZE", "size64"),
            ("SEQUENCE_METADATA_SIZE", "size192"),
            ("DEFAULT_CHAR", "char8"),
            ("DEFAULT_WIDECHAR", "widechar32"),
            ("DEFAULT_INT", int),
            ("DEFAULT_WORD", word),
            ("DEFAULT_REAL", real),
        ];
        PathVariables(variables.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect())
    }

    /// Takes `NAME VALUE` or `NAME=VALUE`.
    pub fn define(&mut self, definition: &str) -> Result<(), String> {
        let parts = definition.trim().split_once(|c: char| c == '=' || c.is_whitespace());
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let (name, value) = parts.filter(|(name, _)| is_name(name)).ok_or("write it as `NAME VALUE`")?;
        self.0.insert(name.to_owned(), value.trim_start().to_owned());
        Ok(())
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
