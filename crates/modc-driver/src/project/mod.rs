//! Projects: programs whose files are listed in order, and use each other's names without importing them.
//!
//! What such a file depends on is known only by checking it. So the front end first gives an [`Outline`], which says
//! what each file sees in terms of earlier files.
//!
//! | step | in | does again only |
//! | --- | --- | --- |
//! | follow the outline | `pass` | |
//! | check the files, and note each name that one asks for with the answer | `batch`, `ask`, `questions`, `record` | a file whose text or answers have changed |
//! | if there are errors, explain them by the other files, and stop | `errors`, `missing`, `view` | |
//! | lower them to modules, of which a file may make many | `group` | a group that reads something that has changed |
//! | join the modules by what their Core names | `graph` | |
//! | find whether the program uses continuations or signals | `control` | a module that could, and has changed |
//!
//! From there on each is a module like any other.

mod ask;
mod batch;
mod control;
mod env;
mod errors;
mod graph;
mod group;
mod library;
mod linkage;
mod lowered;
mod missing;
mod module;
mod name;
mod outline;
mod pass;
mod questions;
mod record;
mod resident;
mod rule;
mod snapshot;
mod stepwise;
mod unused;
mod view;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use modc_ir::index::Traced;
use modc_ir::{Diagnostic, Members, Module, Position, SourceMap};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{Interface, Result, Target};
pub(crate) use linkage::Linkage;
pub(crate) use module::ProjectModule;
pub use name::{Export, Lookup, Name};
pub use outline::Outline;
pub(crate) use pass::Stores;
pub(crate) use resident::Resident;
pub use rule::{Description, DescriptionSpan, Env};
pub(crate) use stepwise::EarlierSummaries;
pub use view::ProjectView;

/// What the driver needs of a language whose programs are projects.
pub trait ProjectFrontend: Sync {
    /// All the extensions of its source files and of its descriptions of projects, without the dot.
    fn extensions(&self) -> Vec<&'static str>;

    /// The usual one of a source file.
    fn source_extension(&self) -> &'static str;

    fn description_extension(&self) -> &'static str;

    fn library(&self, target: Target) -> Result<Library>;

    /// Lists the files of the program in `file`, which is a description or a lone source file.
    ///
    /// If another language imports a `structure` of it, the last file is one that has a [`Border`] for that.
    fn outline(&self, file: &Path, structure: Option<&str>, outline: &mut Outline) -> Result<()>;

    /// Gives the module of a border, and what it offers to other languages. If it imports a module, it gets that one's
    /// members. All of its code stands at one position.
    fn lower_border(&self, border: &Border, imported: Option<&Members>, at: Position) -> LoweredBorder;

    /// Tells what it can of a file without knowing any other. It must be cheap, and may be wrong.
    fn prescan(&self, member: &FileToCheck<'_>) -> Prescan;

    /// The result depends on nothing but `member` and the answers of `names`.
    fn check(&self, member: &FileToCheck<'_>, names: &mut dyn Names) -> CheckedFile;

    /// Adds to diagnostics the places, in any file, that their [contexts](CheckedFile::error_contexts) lead to.
    fn add_related_places(&self, project: &dyn CheckedProject, files: &mut [Faulty<'_>]);

    /// Where a file, which need not be part of the project or be free of errors, declares a name.
    fn declaration(&self, member: &FileToCheck<'_>, names: &mut dyn Names, name: &Name) -> Option<Range<usize>>;

    /// The names that a file declares.
    fn exports(&self, interface: &Interface) -> Vec<Export>;

    /// What [`MemberReads::digest`] would be for the export of this name.
    fn digest_of_members(&self, interface: &Interface, name: &str, reads: &[u8], names: &mut dyn Names)
    -> Option<u128>;

    /// For one program. Unless it `cuts`, each file is one module.
    fn planner(&self, cuts: bool) -> Box<dyn Planner>;
}

/// A module that checks the values which cross between a file of a project and another language.
#[derive(Clone, Serialize, Deserialize)]
pub struct Border {
    pub identity: SmolStr,
    /// The module that the file imports through it. Without one, it offers a structure of the project.
    pub import: Option<SmolStr>,
    pub span: Range<usize>,
    /// The project's modules that its code names.
    pub uses: Vec<SmolStr>,
    /// The front end's own.
    #[serde(with = "serde_bytes")]
    pub description: Vec<u8>,
}

/// The error says what does not fit.
pub type LoweredBorder = std::result::Result<((Module, SourceMap), Members), Vec<String>>;

pub struct Prescan {
    /// All the names that the file declares, if those are certain and none is a constructor.
    pub declares: Option<Vec<Name>>,
    /// The names that it may ask for, of those that a prescan can declare.
    pub mentions: Vec<Name>,
}

pub struct CheckedFile {
    pub interface: Arc<Interface>,
    /// Whether a syntax error may have hidden some of its names.
    pub is_partial: bool,
    /// What only lowering reads: the code of its top level, and the code that other files' modules may be made of. It is
    /// `None` after an error.
    pub terms: Option<[Arc<Interface>; 2]>,
    pub diagnostics: Vec<Diagnostic>,
    pub missing: Vec<Missing>,
    /// The front end's own notes on what its errors are about, since it knows no places in other files.
    pub error_contexts: Vec<u8>,
    pub usage: Usage,
    pub member_reads: Vec<MemberReads>,
    pub borders: Vec<Border>,
}

/// A project that has been checked, errors or not. Its files are known by their identities.
pub trait CheckedProject {
    /// A file, of the library too, and what it sees.
    fn open(&self, file: &str) -> Option<(FileToCheck<'_>, Box<dyn Names + '_>)>;

    /// Those of the files that the project lists, in order.
    fn interfaces(&self) -> Vec<&Interface>;
}

impl CheckedProject for &dyn CheckedProject {
    fn open(&self, file: &str) -> Option<(FileToCheck<'_>, Box<dyn Names + '_>)> {
        (**self).open(file)
    }

    fn interfaces(&self) -> Vec<&Interface> {
        (**self).interfaces()
    }
}

/// A file that has diagnostics.
pub struct Faulty<'a> {
    pub identity: &'a str,
    pub error_contexts: &'a [u8],
    pub diagnostics: Vec<Traced>,
}

/// Says that a file depends only on some members of what a name stands for.
#[derive(Serialize, Deserialize)]
pub struct MemberReads {
    /// As it asked for it, by [`Lookup::Any`].
    pub name: Name,
    /// The front end's own list of those members.
    #[serde(with = "serde_bytes")]
    pub reads: Vec<u8>,
    pub digest: u128,
}

/// Makes modules of checked files. Each method gives `None` if their interfaces do not fit together.
pub trait Planner: Send + Sync {
    /// It reads only interfaces.
    fn plan(&self, file: &SmolStr, sources: &mut dyn CheckedFiles) -> Option<Plan>;

    /// The result depends on nothing but the terms and the library's names that it asks for, and what it has consulted.
    fn lower(
        &self,
        file: &SmolStr,
        group: usize,
        is_main: bool,
        sources: &mut dyn CheckedFiles,
    ) -> Option<LoweredGroup>;

    /// Modules of the code in these files that the program makes none of, each after its file. They may name anything.
    fn lower_unused(
        &self,
        files: &[SmolStr],
        sources: &mut dyn CheckedFiles,
    ) -> Option<Vec<(SmolStr, Module, SourceMap)>>;
}

/// The modules that one file makes.
pub struct Plan {
    /// The identity of each and the file in which its code is written, in the order in which they start. The last has
    /// the file's own identity.
    pub modules: Vec<(SmolStr, SmolStr)>,
    /// Those that are lowered together, under an identity.
    pub groups: Vec<(SmolStr, Vec<usize>)>,
    /// Of the parts that a group may consult, by the front end's keys.
    pub digests: FxHashMap<u64, u64>,
}

/// The code of a module, unless there is an error, and what there is to say of it.
pub type LoweredPiece = (Option<(Module, SourceMap)>, Vec<Diagnostic>);

pub struct LoweredGroup {
    pub pieces: Vec<LoweredPiece>,
    /// Each as a file, a key of its plan, and the digest of that.
    pub consulted: Vec<(SmolStr, u64, u64)>,
}

/// The checked files of a program.
pub trait CheckedFiles {
    fn interface(&mut self, file: &str) -> Option<Arc<Interface>>;

    /// One of its two [terms](CheckedFile::terms).
    fn terms(&mut self, file: &str, of_top_level: bool) -> Option<Arc<Interface>>;

    /// As by [`Lookup::Library`].
    fn library(&mut self, name: Name) -> Option<(Arc<Interface>, SmolStr)>;
}

/// A file to check.
pub struct FileToCheck<'a> {
    pub identity: &'a str,
    /// See [`SourceFile::label`](crate::SourceFile::label).
    pub label: &'a str,
    pub source: &'a str,
    /// The front end's own, from the outline or the library.
    pub settings: &'a [u8],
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
    fn may_lack_names(&self) -> bool;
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

/// A name that a file has asked for in vain.
pub struct Missing {
    pub name: Name,
    /// These two tell which error is its.
    pub span: Range<usize>,
    pub message: String,
    /// How many uses that error stands for.
    pub uses: usize,
    /// Whether it is that of a module. Others, as `x`, are missed for many reasons, and declared in many files.
    pub is_module: bool,
}

/// A name, or a part of what it stands for, by the front end's number for that part.
pub type Route = (Name, Option<u64>);

#[derive(Default, Serialize, Deserialize)]
pub struct Usage {
    /// Each warning is given unless another file takes one of the routes, which begin at this file's names.
    pub unused: Vec<(Vec<Route>, Diagnostic)>,
    /// The parts that this file uses of the names that it has asked for.
    pub parts: Vec<(Name, u64)>,
}
