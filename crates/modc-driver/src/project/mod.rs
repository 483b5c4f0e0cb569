//! Projects: programs whose files are listed in order, and use each other's names without importing them.
//!
//! What such a file depends on is known only by checking it. So the front end first gives an [`Outline`], which says
//! what each file sees in terms of earlier files. Then one pass (`pass`) goes through the files in order, and notes
//! each name that a file asks for and the answer (`record`). The modules in the answers are the file's imports, and
//! from there on (`graph`) it is a module like any other. A file whose text and answers are the same as last time is
//! not checked again.

mod env;
mod graph;
mod library;
mod outline;
mod pass;
mod record;
mod stepwise;
mod unused;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{Interface, Lowered, Result, Target};
pub use outline::{Description, Env, Outline, Place};
pub(crate) use pass::Stores;
pub(crate) use record::{Checked, Linkage};
pub(crate) use stepwise::{Resolution, Summaries};
pub use unused::Usage;

/// What the driver needs of a language whose programs are projects.
pub trait ProjectFrontend: Sync {
    /// The extensions of its source files and of its descriptions of projects, without the dot. The usual one of
    /// a source file comes first.
    fn extensions(&self) -> Vec<&'static str>;

    fn library(&self, target: Target) -> Result<Library>;

    /// Lists the files of the program in `file`, which is a description or a lone source file.
    fn outline(&self, file: &Path, outline: &mut Outline) -> Result<()>;

    /// Lowers a file to Core. The result depends on nothing but `member` and the answers of `names`.
    fn lower(&self, member: &Member<'_>, names: &mut dyn Names) -> Lowered;

    /// The names that a file declares.
    fn exports(&self, interface: &Interface) -> Vec<Export>;

    /// Whether a syntax error may have hidden some of them.
    fn is_partial(&self, interface: &Interface) -> bool;

    /// What decides the warnings about unused names. Only a file that was just lowered has any to tell.
    fn usage(&self, interface: &Interface) -> Usage;
}

/// A file to lower.
pub struct Member<'a> {
    pub identity: &'a str,
    pub source: &'a str,
    /// The front end's own, from the outline or the library.
    pub settings: &'a [u8],
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Name {
    /// Which of the language's namespaces it is in.
    pub space: u8,
    pub text: SmolStr,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct Export {
    pub name: Name,
    pub is_constructor: bool,
    /// Changes if anything does that a client can learn through this name.
    pub digest: u128,
}

/// How a name is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Lookup {
    Any,
    /// Finds nothing if the name is not a constructor.
    Constructor,
    /// In the library, whatever the file sees.
    Library,
    /// Among the names of an [`Outline::fallback`].
    Fallback,
    /// In the earlier files of the project, whatever the file sees. It tries each, so it is for rare questions.
    Anywhere,
}

/// What a file sees from outside.
pub trait Names {
    /// The interface that declares a name, and what it is called there.
    fn find(&mut self, lookup: Lookup, name: Name) -> Option<(Arc<Interface>, SmolStr)>;

    /// A module that an earlier answer refers to.
    fn interface(&mut self, identity: &str) -> Option<Arc<Interface>>;

    /// The names of one namespace, for a suggestion after an error.
    fn visible(&mut self, space: u8) -> Vec<SmolStr>;

    /// Whether an earlier file could not be read in full, so that a missing name may be no further error.
    fn may_lack_names(&self) -> bool {
        false
    }
}

/// Files in no order, each of which is part of a program only if one of its names is used.
pub struct Library {
    /// What the identities of its modules have after `Std.`.
    pub name: &'static str,
    /// Where its files are, unless they are part of the compiler.
    pub folder: Option<PathBuf>,
    pub files: Vec<LibraryFile>,
    /// The sets of names that a project can list: each name, and what a file declares it as. If none does, the front
    /// end gets no answer and supplies the name itself.
    pub parts: Vec<Vec<[Name; 2]>>,
    pub settings: Vec<u8>,
}

pub struct LibraryFile {
    pub path: &'static str,
    pub text: &'static str,
    /// Every program has it.
    pub required: bool,
    /// Each name that it declares, and whether that is a constructor.
    pub names: Vec<(Name, bool)>,
}
