//! Compiles the runtime to one object, optimised whatever the profile, and wraps it in an archive.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=rt");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);

    let mut abi_root = String::from("#![no_std]\n");
    for (file, source) in modc_abi::SOURCES {
        fs::write(out.join(file), source)?;
        abi_root += &format!("pub mod {};\n", file.trim_end_matches(".rs"));
    }
    fs::write(out.join("modc_abi.rs"), abi_root)?;
    run(rustc(&out)?.arg(out.join("modc_abi.rs")).arg("--crate-type=rlib"))?;

    // With LTO the object holds all that it needs of `core`. rustc's own archive adds hundreds of members.
    let mut runtime = rustc(&out)?;
    runtime.args(["rt/lib.rs", "--crate-name=modc_rt", "--crate-type=staticlib", "--emit=obj,link", "-Clto=fat"]);
    run(runtime.arg("--extern=modc_abi").arg("-L").arg(&out))?;
    // The debugging information that comes with `core` only slows each link, so it does no harm if this fails.
    _ = Command::new("strip").arg("--strip-debug").arg(out.join("modc_rt.o")).status();
    Ok(fs::write(out.join("libmodc_runtime.a"), archive(&fs::read(out.join("modc_rt.o"))?))?)
}

fn rustc(out: &Path) -> Result<Command> {
    let mut command = Command::new(env::var_os("RUSTC").ok_or("RUSTC is not set")?);
    command.args(["--edition=2024", "-Copt-level=3", "-Cpanic=abort", "-Ccodegen-units=1"]);
    command.args(["-Crelocation-model=static", "-Cforce-frame-pointers=yes", "--target", &env::var("TARGET")?]);
    command.arg(format!("--remap-path-prefix={}=abi", out.display())).arg("--out-dir").arg(out);
    Ok(command)
}

fn run(command: &mut Command) -> Result<()> {
    if command.status()?.success() { Ok(()) } else { Err("the runtime does not compile".into()) }
}

/// An `ar` archive of one object. Its index names only `main`, which is enough to bring the object in.
fn archive(object: &[u8]) -> Vec<u8> {
    const MAGIC: &[u8] = b"!<arch>\n";
    fn member(name: &str, data: &[u8]) -> Vec<u8> {
        let header = format!("{name:<16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", 0, 0, 0, 644, data.len());
        [header.as_bytes(), data, &b"\n"[..data.len() % 2]].concat()
    }
    let index =
        |offset: usize| member("/", &[&1_u32.to_be_bytes()[..], &(offset as u32).to_be_bytes(), b"main\0"].concat());
    [MAGIC, &index(MAGIC.len() + index(0).len()), &member("modc_rt.o/", object)].concat()
}
