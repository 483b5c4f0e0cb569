//! Builds the crate in `rt/` as a static library, optimised whatever the profile, and adds GMP to it.
//!
//! Stable Cargo cannot give one crate another's static library, so this runs a second Cargo. That one works offline,
//! from the sources that the first has fetched.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use modc_gmp::Result;

const FLAGS: [&str; 2] = ["-Crelocation-model=pic", "-Cforce-frame-pointers=yes"];

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=rt");
    let (here, out) = (PathBuf::from(variable("CARGO_MANIFEST_DIR")?), PathBuf::from(variable("OUT_DIR")?));
    let target = env::var("TARGET")?;
    write_package(&here, &out)?;
    choose_versions(&here, &out, &target)?;

    // An executable holds no path of the machine that built modc.
    let remapped = [&here, &out].map(|folder| format!("--remap-path-prefix={}=modc", folder.display()));
    let flags = [&FLAGS.map(String::from)[..], &remapped].concat().join("\x1f");
    run(cargo("build", &out, &target)?.arg("--profile=runtime").env("CARGO_ENCODED_RUSTFLAGS", flags))?;

    let archive = out.join("libmodc_runtime.a");
    fs::copy(out.join("target").join(&target).join("runtime/libmodc_rt.a"), &archive)?;
    drop_builtins(&archive, &target)?;
    // Nothing is linked with what Clippy builds.
    if !cfg!(clippy) {
        add_gmp(&archive, &out, &target)?;
    }
    // The debugging information that comes with `core` only slows each link, so it does no harm if this fails.
    _ = Command::new("strip").arg("--strip-debug").arg(&archive).output();
    Ok(())
}

fn variable(name: &str) -> Result<OsString> {
    Ok(env::var_os(name).ok_or(format!("{name} is not set"))?)
}

/// Gives the command's standard output.
fn run(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|cause| format!("{command:?} does not start: {cause}"))?;
    if !output.status.success() {
        eprint!("{}", String::from_utf8_lossy(&output.stderr));
        return Err(format!("{:?} failed to make the runtime", command.get_program()).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn cargo(subcommand: &str, out: &Path, target: &str) -> Result<Command> {
    let mut command = Command::new(variable("CARGO")?);
    command.args([subcommand, "--offline", "--target", target, "--manifest-path"]).arg(out.join("Cargo.toml"));
    // The first Cargo has locked its own folders, and may be running Clippy in place of the compiler.
    command.envs(["CARGO_TARGET_DIR", "CARGO_BUILD_BUILD_DIR"].map(|name| (name, out.join("target"))));
    command.env_remove("RUSTC_WORKSPACE_WRAPPER");
    Ok(command)
}

/// `modc-abi` is copied, since only the first Cargo knows where it came from.
fn write_package(here: &Path, out: &Path) -> Result<()> {
    let manifest = fs::read_to_string(here.join("rt/manifest.toml"))?;
    let root = here.join("rt/lib.rs").display().to_string().replace('\\', "\\\\").replace('"', "\\\"");
    fs::write(out.join("Cargo.toml"), format!("{manifest}path = \"{root}\"\n"))?;
    fs::create_dir_all(out.join("abi/src"))?;
    fs::write(out.join("abi/Cargo.toml"), "[package]\nname = \"modc-abi\"\nedition = \"2024\"\n")?;
    let mut root = String::from("#![no_std]\nextern crate alloc;\n");
    for (file, source) in modc_abi::SOURCES {
        fs::write(out.join("abi/src").join(file), source)?;
        root += &format!("pub mod {};\n", file.trim_end_matches(".rs"));
    }
    Ok(fs::write(out.join("abi/src/lib.rs"), root)?)
}

/// Takes the versions in modc's lock file if they were fetched, and else leaves Cargo to choose among those that were.
fn choose_versions(here: &Path, out: &Path, target: &str) -> Result<()> {
    let (ours, copy) = (here.ancestors().take(2).map(|folder| folder.join("Cargo.lock")), out.join("Cargo.lock"));
    if let Some(lock) = ours.into_iter().find(|lock| lock.exists()) {
        println!("cargo::rerun-if-changed={}", lock.display());
        fs::write(&copy, fs::read(lock)?)?;
        if !cargo("fetch", out, target)?.output()?.status.success() {
            fs::remove_file(copy)?;
        }
    }
    Ok(())
}

fn add_gmp(archive: &Path, out: &Path, target: &str) -> Result<()> {
    println!("cargo::rerun-if-env-changed={}", modc_gmp::SOURCE_VARIABLE);
    let (cc, jobs) = (env::var("CC").unwrap_or_default(), env::var("NUM_JOBS")?.parse()?);
    let object = modc_gmp::build(target, if cc.trim().is_empty() { "cc" } else { &cc }, &out.join("gmp"), jobs)?;
    run(ar().arg("rs").arg(archive).arg(object)).map(drop)
}

fn ar() -> Command {
    Command::new(env::var_os("AR").unwrap_or("ar".into()))
}

/// Rust adds hundreds of members that the C compiler's own library also has. What remains is the runtime's object,
/// and the members of any native library that a dependency brings.
fn drop_builtins(archive: &Path, target: &str) -> Result<()> {
    let folder = run(Command::new(variable("RUSTC")?).args(["--print=target-libdir", "--target", target]))?;
    for entry in fs::read_dir(folder.trim_end())? {
        let entry = entry?;
        if entry.file_name().to_str().is_some_and(|it| it.starts_with("libcompiler_builtins-") && it.ends_with(".rlib"))
        {
            let members = run(ar().arg("t").arg(entry.path()))?;
            run(ar().arg("ds").arg(archive).args(members.lines().filter(|it| it.ends_with(".o"))))?;
        }
    }
    Ok(())
}
