//! The C libraries that a program is linked with, and what it means when the linker misses something of theirs.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use modc_platform::Platform;
use xxhash_rust::xxh3::xxh3_64;

use crate::error::MAX_LISTED;
use crate::{Error, Library};

/// The C code that a program is linked with, and how.
#[derive(Clone, Debug, Default, Hash)]
pub struct Libraries {
    /// What the program is to run on.
    pub platform: Platform,
    /// What `-l` and `-L` name.
    pub names: Vec<String>,
    pub folders: Vec<PathBuf>,
    /// Sources, objects and archives.
    pub files: Vec<PathBuf>,
    pub compiler: Option<OsString>,
    pub c_options: Vec<OsString>,
    pub link_options: Vec<OsString>,
    /// What is made, unless that is an executable.
    pub product: Option<Library>,
    /// Where the declarations of the program's exports go. Its C files find them by the file's name.
    pub header: Option<PathBuf>,
}

impl Libraries {
    /// Whether linking may read a file that modc has not made.
    pub fn has_other_inputs(&self) -> bool {
        !(self.names.is_empty() && self.files.is_empty() && self.link_options.is_empty())
    }

    /// For the C compiler. A program remembers the folders of its shared libraries, so that it starts as it is.
    pub(crate) fn arguments(&self) -> Vec<OsString> {
        let mut arguments: Vec<OsString> = Vec::new();
        for folder in &self.folders {
            // At the start, `=` would stand for the system's root.
            arguments.extend(["-L".into(), Path::new(".").join(folder).into()]);
        }
        for folder in self.shared_folders() {
            arguments.extend(["-Xlinker", "-rpath", "-Xlinker"].map(OsString::from));
            arguments.push(alias(&folder).map_or(folder.into(), |alias| format!("$ORIGIN/{alias}").into()));
        }
        arguments.extend(self.names.iter().map(|name| format!("-l{name}").into()));
        arguments.extend(self.link_options.iter().cloned());
        arguments
    }

    /// The absolute paths of the folders that the program loads libraries from.
    fn shared_folders(&self) -> impl Iterator<Item = PathBuf> {
        let is_shared = |folder: &&PathBuf| self.names.iter().any(|name| folder.join(format!("lib{name}.so")).exists());
        self.folders
            .iter()
            .filter(is_shared)
            .filter(|_| !self.is_static())
            .filter_map(|folder| folder.canonicalize().ok())
    }

    /// Puts beside a linked executable the symbolic links that its run path goes through. Few have any.
    pub fn place_aliases(&self, executable: &Path) -> io::Result<()> {
        for folder in self.shared_folders().filter(|_| executable.is_file()) {
            let Some(alias) = alias(&folder) else { continue };
            let link = executable.canonicalize()?.with_file_name(alias);
            // It may be there from an earlier build, or from one beside this.
            let is_there = || fs::read_link(&link).is_ok_and(|target| target == folder);
            std::os::unix::fs::symlink(&folder, &link).or_else(|cause| is_there().then_some(()).ok_or(cause))?;
        }
        Ok(())
    }

    /// The error for what a linker said, if it missed one of these libraries or a C function.
    pub(crate) fn explain(&self, said: &str) -> Option<Error> {
        let is_missing = |name: &&String| {
            let flag = format!("-l{name}");
            let lines = said.lines().filter(|line| line.contains("cannot find") || line.contains("unable to find"));
            let mut of_mold = said.lines().filter_map(|line| line.split_once("library not found: "));
            lines.flat_map(str::split_whitespace).any(|word| word == flag || word.strip_suffix(':') == Some(&flag))
                || of_mold.any(|(_, missing)| missing == *name)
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

/// The name of a symbolic link to stand for a folder that a run path cannot spell. The loader takes `:` for a separator
/// and `$` for the start of a variable, and has no way to quote them.
fn alias(folder: &Path) -> Option<String> {
    let bytes = folder.as_os_str().as_bytes();
    bytes.iter().any(|byte| b":$".contains(byte)).then(|| format!(".modc-lib-{:016x}", xxh3_64(bytes)))
}

/// The C function that a line from GNU ld, gold, lld or mold says is undefined.
fn undefined_function(line: &str) -> Option<&str> {
    let (_, rest) = line.split_once("undefined reference to ").or_else(|| line.split_once("undefined symbol: "))?;
    Some(rest.trim().trim_matches(['`', '\''])).filter(|name| modc_ir::is_valid_c_name(name))
}
