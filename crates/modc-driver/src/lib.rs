//! modc's module graph, build cache, scheduling and linking.
//!
//! It reads the sources and writes all that a build makes. It knows no grammar: a language whose files import each
//! other is a [`Frontend`], and one whose files are listed in order is a [`project::ProjectFrontend`].
//! Each command is a method of [`Driver`], and runs on the threads of [`with_threads`].
//! A driver may serve any number of commands, if its [`Sources`] are told what changes between them.
//!
//! | module | serves |
//! | --- | --- |
//! | `build` | `build`, `run` |
//! | `stepwise` | `compile`, `link`, `deps` |
//! | `inspect` | `check`, `analyze`, `run --interpret` |
//! | `dry_run` | `explain`, `compare`, the page and the call graph |
//! | `emit` | `emit` |
//! | `snapshot` | `lsp` |
//! | `session` | `repl` |
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

// What a caller gives and gets.
mod driver;
mod flags;
mod frontend;
mod message;
mod options;
mod report;

// Finding the modules.
mod core_text;
mod decode;
mod graph;
mod locate;
pub mod project;
mod source;
mod sources;

// Taking each from source to object, and the objects to an executable.
mod c_files;
mod calls;
mod exports;
mod findings;
mod linker;
mod pipeline;
mod schedule;
mod sync;

// What is kept on disk.
mod artifact;
mod cache;
mod cached_module;
mod digest;
mod expiry;
mod file_stat;
mod files;
mod notes;
mod outputs;
mod pack;
mod store;

// The commands.
mod build;
mod dry_run;
mod emit;
mod inspect;
mod session;
mod snapshot;
mod stepwise;

pub use modc_codegen::Target;
pub use modc_defun::Verdict;
pub use modc_link::{Libraries, Library, Patch};
pub use modc_low::MAX_SEARCHED;

pub use build::Executable;
pub use decode::{normalize as normalize_source, read as read_source};
pub use driver::{Driver, Progress};
pub use dry_run::{DryRun, DryRunModule, LoadedProgram};
pub use emit::{Pass, Selection, Stage, find_module};
pub use files::has_extension;
pub use flags::{Flags, Scope};
pub use frontend::{Frontend, Import, Imported, Interface, Lowered, ModuleInput, ModuleOutline};
pub use graph::identity::{file_of, is_part_of, module_name};
pub use inspect::{Program, ProgramModule};
pub use message::{Error, Message, Related, Result};
pub use options::{Memory, Options};
pub use report::{ModuleReport, Report};
pub use schedule::with_threads;
pub use session::{Addition, Session};
pub use snapshot::{Link, Snapshot, SnapshotFile, Target as LinkTarget};
pub use source::SourceFile;
pub use sources::Sources;
pub use stepwise::{BuildPlan, Resolved, Step};
