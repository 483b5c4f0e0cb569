//! The library's files, each with its index.

use std::path::Path;
use std::sync::LazyLock;
use std::{fs, io};

use rustc_hash::FxHashMap;

use super::index::{self, Attributes, Condition, Declaration, Index, Kind};
use crate::Namespace;

/// The files that this compiler was built with.
pub static EMBEDDED: &[File] = include!(concat!(env!("OUT_DIR"), "/basis.rs"));

pub struct File {
    /// From the library's folder.
    pub path: &'static str,
    pub text: &'static str,
    required: Option<Condition>,
    pub(super) declarations: &'static [Declaration<'static>],
}

impl File {
    /// Whether a program has it without naming it. That depends on whether it is to behave as MLton's do, and if so
    /// whether it takes `@MLton ... --` off its arguments.
    pub fn is_required(&self, as_mlton: bool, takes_options: bool) -> bool {
        self.required.is_some_and(|condition| match condition {
            Condition::UnlessMlton => !as_mlton,
            Condition::IfMlton => as_mlton,
            Condition::IfRuntimeOptions => as_mlton && takes_options,
        })
    }

    /// Each name, and whether it is a constructor or an exception.
    pub fn declarations(&self) -> impl Iterator<Item = (Namespace, &'static str, bool)> {
        let is_constructor = |kind| matches!(kind, Kind::Constructor | Kind::Exception);
        self.declarations.iter().map(move |it| (it.kind.namespace(), it.name, is_constructor(it.kind)))
    }
}

impl Kind {
    pub(super) fn namespace(self) -> Namespace {
        match self {
            Kind::Variable | Kind::Constructor | Kind::Exception | Kind::Overloaded | Kind::Equality => {
                Namespace::Value
            }
            Kind::Type => Namespace::Type,
            Kind::Structure => Namespace::Structure,
            Kind::Signature => Namespace::Signature,
            Kind::Functor => Namespace::Functor,
            Kind::Fixity => Namespace::Fixity,
        }
    }
}

/// Those of a top-level name of the [`EMBEDDED`] files. Asking the scope instead would make the name's file part of the
/// program.
pub(crate) fn attributes(namespace: Namespace, name: &str) -> Attributes<'static> {
    static ALL: LazyLock<FxHashMap<(Namespace, &str), Attributes<'static>>> = LazyLock::new(|| {
        let all =
            EMBEDDED.iter().flat_map(|file| file.declarations).filter(|it| it.attributes != Attributes::default());
        all.map(|it| ((it.kind.namespace(), it.name), it.attributes)).collect()
    });
    ALL.get(&(namespace, name)).copied().unwrap_or_default()
}

/// Reads a library from a folder, to use instead of [`EMBEDDED`]. Like that, it stays until the process ends.
pub fn read(folder: &Path) -> io::Result<&'static [File]> {
    let mut files = Vec::new();
    for path in index::files(folder)? {
        let text: &str = fs::read_to_string(folder.join(&path))?.leak();
        let Index { declarations, required } =
            index::of(text).map_err(|fault| io::Error::other(format!("{path}:{fault}")))?;
        files.push(File { path: path.leak(), text, required, declarations: declarations.leak() });
    }
    clash(&files).map_or(Ok(files.leak()), |clash| Err(io::Error::other(clash)))
}

/// Describes a name that two files declare.
fn clash(files: &[File]) -> Option<String> {
    let mut owners = FxHashMap::default();
    files.iter().find_map(|file| {
        file.declarations().find_map(|(namespace, name, _)| {
            let other = owners.insert((namespace, name), file.path).filter(|other| *other != file.path)?;
            Some(format!("{other} and {} both declare `{name}`", file.path))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_has_one_file() {
        assert_eq!(clash(EMBEDDED), None);
    }
}
