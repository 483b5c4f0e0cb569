//! The files of the Basis Library, and which of them declares each name.

mod index;
mod part;

use std::path::Path;
use std::{fs, io};

use modc_platform::Platform;
use rustc_hash::FxHashMap;

use crate::{Dialect, Namespace};
use index::Kind;
pub use part::Part;
pub(crate) use part::SUFFIX_1997;

/// The files that this compiler was built with.
pub static EMBEDDED: &[File] = include!(concat!(env!("OUT_DIR"), "/basis.rs"));

/// What the front end itself supplies to every file. Naming the Basis again brings back any that were hidden.
pub const BUILT_IN: [(Namespace, &str); 2] = [
    (Namespace::Type, "unit bool list option ref array vector exn int word real char string"),
    (
        Namespace::Value,
        "true false nil :: NONE SOME ref Match Bind Overflow Div Subscript = <> + - * div mod / ~ abs < <= > >=",
    ),
];

/// How the identities of the library's modules begin.
const PREFIX: &str = "Std.Basis.";

pub struct File {
    /// From the library's folder.
    pub path: &'static str,
    pub text: &'static str,
    declarations: &'static [(Kind, &'static str)],
}

impl File {
    /// Whether only the library itself sees its declarations.
    pub fn is_internal(&self) -> bool {
        Part::of_source(self).is_none()
    }

    /// Whether a program has it without naming it. That depends on whether it is to behave as MLton's do, and if so
    /// whether it takes `@MLton ... --` off its arguments.
    pub fn is_required(&self, as_mlton: bool, takes_options: bool) -> bool {
        match self.path {
            "internal/uncaught.sml" => !as_mlton,
            "internal/unhandled.sml" => as_mlton,
            "internal/runtime-options.sml" => as_mlton && takes_options,
            _ => false,
        }
    }

    /// Each name, and whether it is a constructor.
    pub fn declarations(&self) -> impl Iterator<Item = (Namespace, &'static str, bool)> {
        self.declarations.iter().map(|&(kind, name)| {
            let namespace = match kind {
                Kind::Variable | Kind::Constructor => Namespace::Value,
                Kind::Type => Namespace::Type,
                Kind::Structure => Namespace::Structure,
                Kind::Signature => Namespace::Signature,
                Kind::Functor => Namespace::Functor,
                Kind::Fixity => Namespace::Fixity,
            };
            (namespace, name, kind == Kind::Constructor)
        })
    }
}

/// The part that a program lists to get this name.
pub(crate) fn offering(namespace: Namespace, name: &str) -> Option<Part> {
    let declares = |file: &&File| file.declarations().any(|(space, text, _)| (space, text) == (namespace, name));
    Part::of_source(EMBEDDED.iter().find(declares)?)
}

/// Whether an export is a structure that has only its values, so that a program gets just the substructures that it
/// names. The library declares `MLton.GC` as `MLton'GC`, and all of `MLton` as `MLton'`.
pub(crate) fn is_in_parts(module: &str, name: &str) -> bool {
    has(module) && matches!(name, "MLton" | "SMLofNJ" | "Unsafe")
}

/// Whether a module is one of the library's.
pub(crate) fn has(module: &str) -> bool {
    module.starts_with(PREFIX)
}

/// The dialect in which the library is written.
pub fn dialect(platform: Platform) -> Dialect {
    Dialect { primitives: true, ffi: true, platform: Some(platform), or_pats: true, ..Dialect::default() }
}

/// Reads a library from a folder, to use instead of [`EMBEDDED`]. Like that, it stays until the process ends.
pub fn read(folder: &Path) -> io::Result<&'static [File]> {
    let mut files = Vec::new();
    for path in index::files(folder)? {
        let text: &str = fs::read_to_string(folder.join(&path))?.leak();
        files.push(File { path: path.leak(), text, declarations: index::declarations(text).leak() });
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

    #[test]
    fn the_index_has_the_names_in_column_zero() {
        let text = r#"(* not
val hidden = 1 (* nested *) *)
val op ^ : string * string -> string = f "(*\""
fun op @ (a, b) = a
val () = start ()
structure S :> T = struct
  val inner = 1
end
type ('a, 'b) pair = 'a * 'b
datatype 'a t = A | op B of 'a * int (* | C *)
exception E = S.E
infixr 5 :: @
"#;
        let found: Vec<_> = index::declarations(text).iter().map(|(kind, name)| format!("{kind:?} {name}")).collect();
        assert_eq!(
            found.join(", "),
            "Variable ^, Variable @, Structure S, Type pair, Type t, Constructor A, Constructor B, Constructor E, \
             Fixity ::, Fixity @"
        );
    }
}
