//! An executable or a shared library without its program, which is all that the system's linker makes.
//!
//! That linker is given the runtime, the C code, and a `placeholder` for the program: three gaps of zeros, and a
//! reference to each external name. It chooses every address, so the shell suits any program with the same [`Needs`].
//! `read` finds out what it chose.

pub(crate) mod placeholder;
mod read;

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use modc_platform::Platform;

use crate::{Error, Libraries, compiler};
pub(crate) use placeholder::DEBUG_PROBE;
pub use placeholder::Needs;
pub use read::Shell;
pub(crate) use read::{LoadedAddress, Section};

/// The shell's DWARF has to be plain to be extended. The linker lists its inputs on standard output.
const FLAGS: &str = "-Wl,--compress-debug-sections=none,--trace";

/// A library stays loaded, since another's handler of `SIGSEGV` may still pass signals on to its own.
const SHARED_FLAGS: [&str; 2] = ["-shared", "-Wl,-z,nodelete"];

impl Shell {
    /// Runs the C compiler in the empty folder `scratch`. `inputs` are the user's own objects and archives, and last a
    /// file that holds the [`crate::runtime`]. It also gives the other files that are known to have gone into the shell.
    pub fn link(
        needs: &Needs,
        inputs: &[PathBuf],
        libraries: &Libraries,
        scratch: &Path,
    ) -> Result<(Shell, Vec<PathBuf>), Error> {
        let (program, output) = (scratch.join("program.o"), scratch.join("a.out"));
        placeholder::write(needs, &program).map_err(|cause| Error::io(&program, &cause))?;
        let mut command = libraries.command();
        command.arg("-o").arg(&output).arg(&program).args(inputs);
        if libraries.product.is_some() {
            command.args(SHARED_FLAGS);
            let runtime = inputs.last().and_then(|runtime| runtime.file_name()).unwrap_or_default();
            command.arg(format!("-Wl,--exclude-libs,{}", runtime.display()));
        } else if !libraries.is_static() && !libraries.links_with(&["-no-pie"]) {
            command.arg("-pie");
        }
        // Loading the library of mathematics adds a seventh to a small program's memory. Other libraries may count on it.
        if !libraries.has_other_inputs() {
            command.arg("-Wl,--as-needed");
        }
        let ended = libraries.run(command.args(libraries.arguments()).args(modc_runtime::LINK_FLAGS).arg(FLAGS))?;
        let name = command.get_program().display();
        if !ended.status.success() {
            let said = String::from_utf8_lossy(&ended.stderr);
            return Err(libraries
                .explain(&said)
                .unwrap_or_else(|| failure(&format!("`{name}` failed with {}", ended.status), &said, needs.platform)));
        }
        let unusable = |what| libraries.unusable(&format!("succeeded but {what}"));
        let bytes = fs::read(&output).map_err(|_| unusable("wrote no executable"))?;
        let shell = read::shell(&bytes, needs).ok_or_else(|| unusable("left no room for the program in its output"))?;
        let mut read: Vec<_> = ended.stdout.split(|&byte| byte == b'\n').map(traced_file).collect();
        read.retain(|file| file.is_file() && !file.starts_with(scratch) && !inputs.contains(file));
        read.extend(libraries.tools());
        read.sort();
        read.dedup();
        Ok((shell, read))
    }
}

fn failure(what: &str, said: &str, platform: Platform) -> Error {
    let said = compiler::listed(said);
    let lacks_libc = said.contains("crt1.o") || ["c", "m"].iter().any(|it| said.contains(&format!("find -l{it}:")));
    let help = match platform == Platform::HOST {
        true => lacks_libc.then(|| "install the C library's development files (`apt install libc6-dev`)".to_owned()),
        false => Some(format!("the C compiler, its C library and all C code must be for {}", platform.name())),
    };
    Error::new(format!("{what}{said}"), help.as_deref())
}

/// The file in a line of the trace of GNU ld, gold, lld or mold. That of an archive's member is the archive.
fn traced_file(line: &[u8]) -> PathBuf {
    let line = line.strip_prefix(b"trace: ").unwrap_or(line);
    let member = line.iter().rposition(|&byte| byte == b'(').filter(|_| line.ends_with(b")"));
    OsStr::from_bytes(&line[..member.unwrap_or(line.len())]).into()
}
