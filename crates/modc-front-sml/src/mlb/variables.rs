//! Path variables, such as `$(SML_LIB)`.

use std::ops::Range;
use std::path::PathBuf;

use modc_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::lexer::error;
use super::libraries::NO_FOLDER;
use crate::{DefaultTypes, Platform};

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

    pub(super) fn expand(&self, written: &str, span: &Range<usize>) -> Result<PathBuf, Diagnostic> {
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

pub(super) const LIBRARY_VARIABLE: &str = "SML_LIB";

const MAX_PATH_BYTES: usize = 4096;

const MAX_SUBSTITUTIONS: usize = 1000;
