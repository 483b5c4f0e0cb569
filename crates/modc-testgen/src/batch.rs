//! Many programs in one executable.
//!
//! Starting the compiler, loading the library and running `cc` take far longer than compiling a small program. So the
//! programs of a batch are built together and run one after the other. They share the ready-made modules, and each
//! keeps its own modules in a folder and ends its output with a marker. The last program is the exception: it is the
//! project's main one, so a batch of one is just that program, and only the last may exit or raise.
//!
//! ```text
//! base.mod  p1/m1.mod  p1/main1.mod  p2/m1.mod  p2/m2.mod  p2/main2.mod  m1.mod  main.mod
//! ```

use std::io;
use std::path::Path;

use fastrand::Rng;

use crate::generate::{core_program, mixed_program, mod_program, sml_program};
use crate::program::{File, Program, basis_file, write_files};
use crate::recipe::{Dialect, Language, Recipe, Size};
use crate::shrink::{drop_runs, shrink};

const MARKER: &str = "-- the end of program ";

#[derive(Clone, Debug)]
pub struct Batch {
    pub(crate) dialect: Dialect,
    pub(crate) programs: Vec<Program>,
}

impl Batch {
    /// Each program's size is drawn from `sizes`.
    pub fn new(seed: u64, dialect: Dialect, count: usize, sizes: &[Size]) -> Batch {
        let mut rng = Rng::with_seed(seed);
        let generate = match dialect {
            Dialect::Mod | Dialect::PureMod => mod_program,
            Dialect::PortableSml | Dialect::ExtendedSml | Dialect::ThreadedSml => sml_program,
            Dialect::Mixed => mixed_program,
            Dialect::Core => core_program,
        };
        let programs = (1..=count).map(|number| {
            let (size, ends_abruptly) = (sizes[rng.usize(..sizes.len())], number == count && rng.u8(..3) > 0);
            generate(rng.fork(), Recipe { dialect, size, ends_abruptly })
        });
        Batch { dialect, programs: programs.collect() }
    }

    pub fn write(&self, folder: &Path) -> io::Result<()> {
        write_files(&self.files(), folder)
    }

    fn files(&self) -> Vec<File> {
        let language = self.dialect.language();
        let mut shared = Vec::from_iter(self.programs.first().and_then(Program::support));
        let (mut own, mut imports, mut lines) = (Vec::new(), String::new(), Vec::new());
        for (number, program) in (1..).zip(&self.programs) {
            let (is_last, first) = (number == self.programs.len(), own.len());
            for source in program.sources_ending_with(&if is_last { String::new() } else { epilogue(program, number) })
            {
                let name = source.file_name(program.language_of(&source.module));
                if program.module(&source.module).is_some_and(|module| module.is_ready_made) {
                    if shared.iter().all(|(other, _)| *other != name) {
                        shared.push((name, source.text));
                    }
                    continue;
                }
                for (name, text) in program.files_of(source, if is_last { "" } else { "../" }) {
                    own.push(match (name == Language::Mod.main_file(), is_last) {
                        (true, true) => (name, imports.clone() + &text),
                        (true, false) => (format!("p{number}/main{number}.mod"), text),
                        (false, true) => (name, text),
                        (false, false) => (format!("p{number}/{name}"), text),
                    });
                }
            }
            let names = Vec::from_iter(own[first..].iter().map(|(name, _)| name.as_str())).join(" ");
            lines.push(if is_last { names } else { format!("local {names} in end") });
            imports += &format!("import P{number}.Main{number}\n");
        }
        if language == Language::Sml {
            lines.splice(..0, shared.iter().map(|(name, _)| name.clone()));
            own.push(basis_file(self.dialect, &lines));
        }
        [shared, own].concat()
    }

    /// The position of the program that was running when this output ended.
    pub(crate) fn running_after(output: &[u8]) -> usize {
        String::from_utf8_lossy(output).matches(MARKER).count()
    }

    /// Drops the programs that `still_fails` can do without and then shrinks the rest, asking it at most `attempts` times.
    pub fn shrink(&self, attempts: usize, mut still_fails: impl FnMut(&Batch) -> bool) -> Batch {
        let (mut best, mut attempts) = (self.clone(), 0..attempts);
        drop_runs(self.programs.len(), |run| {
            if run.len() == best.programs.len() || attempts.next().is_none() {
                return false;
            }
            let mut candidate = best.clone();
            candidate.programs.drain(run);
            let fails = still_fails(&candidate);
            if fails {
                best = candidate;
            }
            fails
        });
        let each = attempts.len() / best.programs.len().max(1);
        for position in 0..best.programs.len() {
            let mut candidate = best.clone();
            best.programs[position] = shrink(&best.programs[position], each, |program| {
                candidate.programs[position] = program.clone();
                still_fails(&candidate)
            });
        }
        best
    }
}

/// Prints the marker at once, in case a limit ends the next program, and gives that program all its fuel.
fn epilogue(program: &Program, number: usize) -> String {
    let has = |module, name| program.module(module).is_some_and(|it| it.body().contains(name));
    if program.language() == Language::Mod {
        let refill =
            if program.recipe.dialect != Dialect::PureMod && has("Fuel", "refill") { "Fuel.refill (); " } else { "" };
        format!("do ({refill}println \"{MARKER}{number}\"; IO.flush ())\n")
    } else {
        let refill = if has("Base", "refill") { "Base.refill (); " } else { "" };
        format!("val () = ({refill}print \"{MARKER}{number}\\n\")\n")
    }
}
