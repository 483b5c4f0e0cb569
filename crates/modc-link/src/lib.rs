//! Links objects into an executable or a library.
//!
//! The system's linker is too slow to see a whole program after every edit, so it never sees one. The steps are
//! apart, for a caller that keeps their results; [`link`] takes them all in a row.
//!
//! | step | gives | again after an edit |
//! | --- | --- | --- |
//! | [`split`] | an object's [`Outline`] and [`Contents`] | for the objects that changed |
//! | [`Plan::new`] | what is kept of each object, and where | always |
//! | [`Plan::share`] | the bytes that are kept of an object | if it or the [`Plan::choice`] changed |
//! | [`Plan::unit`] | the DWARF of those | if they or the [`Plan::places_digest`] changed |
//! | [`Shell::link`] | the runtime and the C code, linked by the C compiler, with gaps for the program | if the [`Needs`] changed |
//! | [`Plan::write`] | the executable | always |
//!
//! A shared library is made in the same way. A static one has no shell: [`Plan::object`] and [`Libraries::archive`]
//! take the place of the last two steps. [`Exports`] has the C text for what a program exports.
//!
//! A [`Session`] is an executable that gets more objects while it runs.
//!
//! When the C compiler fails, its messages are read to tell the user what is missing: the compiler, a library or a C
//! function. `processor` has all that is particular to x86-64 or aarch64.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

// The program.
mod area;
mod deadlines;
mod dwarf;
mod layout;
mod parts;
mod plan;
mod processor;
mod relocatable;
mod session;
mod share;
mod write;

// The C compiler's share.
mod archive;
mod c_source;
mod compiler;
mod emulator;
mod error;
mod exports;
mod libraries;
mod library;
mod resolve;
mod shell;

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use modc_platform::Platform;
use rayon::prelude::*;

pub use c_source::{TYPES_HEADER, is_source};
pub use dwarf::CompilationUnit;
pub use error::Error;
pub use exports::Exports;
pub use libraries::Libraries;
pub use library::Library;
pub use parts::{Contents, Outline, split};
pub use plan::Plan;
pub use session::{Patch, Session};
pub use share::Share;
pub use shell::{Needs, Shell};

impl Error {
    fn no_runtime(platform: Platform) -> Error {
        let (triple, cc) = (format!("{}-unknown-linux-gnu", platform.processor()), platform.c_compiler());
        Error {
            message: format!("cannot make an executable for {triple}: this modc was built without a runtime for it"),
            help: Some(format!(
                "run `rustup target add {triple}`, install `{cc}` ({}), and then build or install modc again",
                compiler::how_to_install(platform)
            )),
        }
    }
}

/// The runtime for a platform, as a static library.
pub fn runtime(platform: Platform) -> Result<&'static [u8], Error> {
    let archive = if platform == Platform::HOST { modc_runtime::ARCHIVE } else { modc_runtime::CROSS_ARCHIVE };
    if archive.is_empty() { Err(Error::no_runtime(platform)) } else { Ok(archive) }
}

/// Links objects in the empty folder `scratch`, and gives the path of the executable there. The C files among
/// `libraries` have to be compiled already.
pub fn link(objects: &[&[u8]], libraries: &Libraries, scratch: &Path) -> Result<PathBuf, Error> {
    let parts: Option<Vec<_>> = objects.par_iter().map(|object| split(object)).collect();
    let parts = parts.ok_or_else(|| Error::new("an object is not one of modc's".to_owned(), None))?;
    let plan = Plan::new(&parts.iter().map(|(outline, _)| outline).collect::<Vec<_>>())?;
    let archive = runtime(libraries.platform)?;
    let (runtime, output) = (scratch.join("runtime.a"), scratch.join("program"));
    fs::write(&runtime, archive).map_err(|cause| Error::io(&runtime, &cause))?;
    let (shell, _) = Shell::link(plan.needs(), &[&libraries.files[..], &[runtime]].concat(), libraries, scratch)?;
    let file = File::options().write(true).create_new(true).mode(0o777).open(&output);
    let share = |index: usize| plan.share(index, &parts[index].1);
    let places = |index: usize| Ok(parts[index].1.places(&parts[index].0));
    let units: io::Result<Vec<_>> =
        (0..parts.len()).into_par_iter().map(|it| plan.unit(it, &share(it), &places)).collect();
    let written = file.and_then(|file| plan.write(&shell, |index| Ok(share(index)), &units?, &file));
    written.map_err(|cause| Error::io(&output, &cause))?;
    Ok(output)
}
