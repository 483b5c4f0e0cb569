//! Builds GMP, the library behind big integers, as one object for the runtime's archive.
//!
//! GMP's `configure` chooses the files for the target. On x86-64 it makes a *fat* library, which picks its routines
//! for the processor that it runs on. This crate then does the work of make and m4, so that installing modc needs
//! neither, and compiles only the parts that the runtime may reach.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod command;
mod compile;
mod m4;
mod source;

use std::fs;
use std::path::{Path, PathBuf};

pub use command::Result;
use command::run;
use compile::Compiler;
pub use source::SOURCE_VARIABLE;

/// What the runtime calls. As for the next, `modc_` takes the place of the `__` in GMP's own name, so a program may
/// link a GMP of its own beside this one.
const EXPORTS: &str = "gmpz_add gmpz_sub gmpz_mul gmpz_tdiv_q gmpz_tdiv_r gmpz_fdiv_q gmpz_fdiv_r gmpz_gcd gmpz_and \
    gmpz_ior gmpz_xor gmpz_mul_2exp gmpz_fdiv_q_2exp gmpn_get_str gmpn_set_str";
/// What the runtime defines in place of GMP.
const IMPORTS: &str = "gmp_allocate_func gmp_free_func gmpz_realloc";

/// Builds in `folder` for a target such as `x86_64-unknown-linux-gnu`, and gives the object's path. It does nothing if
/// the object is there and was made in the same way. `cc` is the C compiler for the target, with any first arguments.
pub fn build(target: &str, cc: &str, folder: &Path, jobs: usize) -> Result<PathBuf> {
    let (object, stamp) = (folder.join("gmp.o"), folder.join("recipe"));
    let sources = [
        include_str!("lib.rs"),
        include_str!("compile.rs"),
        include_str!("source.rs"),
        include_str!("m4/mod.rs"),
        include_str!("m4/eval.rs"),
    ];
    let recipe = [target, cc].into_iter().chain(sources).collect::<String>();
    if source::given().is_none() && fs::read_to_string(&stamp).is_ok_and(|old| old == recipe) {
        return Ok(object);
    }
    _ = fs::remove_dir_all(folder);
    let build = folder.join("build");
    fs::create_dir_all(&build)?;
    // `configure` refuses a path with a space, and no path of this machine should end up in the object.
    std::os::unix::fs::symlink(source::find(folder)?, folder.join("source"))?;

    let compiler = Compiler { cc, folder: &build };
    compiler.configure(target)?;
    compiler.generate_tables()?;
    let members = compiler.compile_all(jobs)?;
    combine(&compiler, &members, &object)?;
    fs::remove_dir_all(&build)?;
    if source::given().is_none() {
        fs::write(stamp, recipe)?;
    }
    Ok(object)
}

/// Links the members that the exports reach, and hides every other symbol.
fn combine(compiler: &Compiler<'_>, members: &[String], object: &Path) -> Result<()> {
    run(compiler.tool("ar")?.args(["rcs", "libgmp.a"]).args(members))?;
    let wanted = EXPORTS.split(' ').map(|name| format!("-Wl,-u,__{name}"));
    run(compiler.command().args(["-r", "-nostdlib", "-o", "gmp.o"]).args(wanted).arg("libgmp.a"))?;
    let names = EXPORTS.split(' ').chain(IMPORTS.split(' '));
    let renamed = names.map(|name| format!("--redefine-sym=__{name}=modc_{name}"));
    run(compiler.tool("objcopy")?.args(renamed).args(["--wildcard", "-G", "modc_*", "gmp.o"]).arg(object))?;
    Ok(())
}
