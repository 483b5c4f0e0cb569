//! The C libraries that a program is linked with, and what it means when the linker misses something of theirs.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::PathBuf;

use crate::{Error, MAX_LISTED};

/// What `-l` and `-L` name.
#[derive(Clone, Debug, Default)]
pub struct Libraries {
    pub names: Vec<String>,
    pub folders: Vec<PathBuf>,
}

impl Libraries {
    /// For the C compiler. A program remembers the folders of its shared libraries, so that it starts as it is.
    pub(crate) fn arguments(&self) -> Vec<OsString> {
        let mut arguments: Vec<OsString> = Vec::new();
        for folder in &self.folders {
            arguments.extend(["-L".into(), folder.into()]);
            if self.names.iter().any(|name| folder.join(format!("lib{name}.so")).exists())
                && let Ok(absolute) = folder.canonicalize()
            {
                arguments.extend(["-Xlinker", "-rpath", "-Xlinker"].map(OsString::from));
                arguments.push(absolute.into());
            }
        }
        arguments.extend(self.names.iter().map(|name| format!("-l{name}").into()));
        arguments
    }

    /// The error for what a linker said, if it missed one of these libraries or a C function.
    pub(crate) fn explain(&self, said: &str) -> Option<Error> {
        let is_missing = |name: &&String| {
            let flag = format!("-l{name}");
            let lines = said.lines().filter(|line| line.contains("cannot find") || line.contains("unable to find"));
            lines.flat_map(str::split_whitespace).any(|word| word == flag || word.strip_suffix(':') == Some(&flag))
        };
        if let Some(name) = self.names.iter().find(is_missing) {
            return Some(Error::new(
                format!("the library `{name}` was not found"),
                Some(&format!("give `-L` the folder that holds lib{name}.a or lib{name}.so")),
            ));
        }
        let missing: BTreeSet<_> = said.lines().filter_map(undefined_function).collect();
        let listed: Vec<_> = missing.iter().take(MAX_LISTED).map(|name| format!("`{name}`")).collect();
        (!listed.is_empty()).then(|| {
            let plural = if listed.len() > 1 { "s" } else { "" };
            Error::new(
                format!("no library defines the C function{plural} {}", listed.join(", ")),
                Some("check the spelling; name a library with `-l NAME`, and its folder with `-L DIR`"),
            )
        })
    }
}

/// The C function that a line from GNU ld, gold, lld or mold says is undefined.
fn undefined_function(line: &str) -> Option<&str> {
    let (_, rest) = line.split_once("undefined reference to ").or_else(|| line.split_once("undefined symbol: "))?;
    Some(rest.trim().trim_matches(['`', '\''])).filter(|name| modc_ir::Foreign::is_valid_name(name))
}
