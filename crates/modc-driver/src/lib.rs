//! modc's module graph, build cache, scheduling and linking.
//!
//! This is the only crate of the compiler that touches files. It knows no grammar: a language whose files
//! import each other is a [`Frontend`], and one whose files are listed in order is a [`project::ProjectFrontend`].
//! Each command is a method of [`Driver`], and runs on the threads of [`with_threads`].
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

// What a caller gives and gets.
mod driver;
mod frontend;
mod message;
mod options;
mod pass;
mod report;

// Finding the modules, and taking each from source to object.
mod graph;
pub mod project;
mod schedule;
mod source;
mod steps;

// What is kept on disk.
mod artifact;
mod cache;
mod calls;
mod digest;
mod files;

// The commands: `build`; `compile`, `link` and `deps`; `check` and `analyze`; `emit`. The first two end in `cc`.
mod build;
mod emit;
mod inspect;
mod libraries;
mod linker;
mod manual;
mod open;
mod study;

pub use build::Executable;
pub use driver::{Driver, Progress};
pub use emit::{Selection, Stage};
pub use frontend::{Frontend, Import, Interface, Lowered, Unit};
pub use inspect::{Program, ProgramModule};
pub use libraries::Libraries;
pub use manual::{Plan, Resolved, Step};
pub use message::{Error, Message, Result};
pub use modc_codegen::Target;
pub use modc_defun::Verdict;
pub use options::{Flags, Options, Scope};
pub use pass::Pass;
pub use report::{ModuleReport, Report};
pub use schedule::with_threads;
pub use source::{SourceFile, read as read_source};
pub use study::Study;
