//! Builds the crate in `rt/` as a static library, optimised whatever the profile, and adds GMP to it.
//!
//! Stable Cargo cannot give one crate another's static library, so this runs a second Cargo. That one works offline,
//! from the sources that the first has fetched.
//!
//! There is always a runtime for the processor that modc is to run on. The other processor gets one if Rust's library
//! and a C compiler for it are installed, and else an empty file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

use modc_gmp::Result;

const FLAGS: [&str; 2] = ["-Crelocation-model=pic", "-Cforce-frame-pointers=yes"];
const ARCHIVE: &str = "libmodc_runtime.a";
/// The folder, in the one that Cargo builds in, where `tests/provide-target` may have compiled Rust's library.
const OWN_SYSROOT: &str = "sysroot";

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=rt");
    let (here, out) = (PathBuf::from(variable("CARGO_MANIFEST_DIR")?), PathBuf::from(variable("OUT_DIR")?));
    let (native, cross) = (Target::new(env::var("TARGET")?, &out)?, out.join("cross"));
    let other = if native.triple.starts_with("aarch64") { "x86_64" } else { "aarch64" };
    let other = Target::new(format!("{other}-unknown-linux-gnu"), &out)?;
    fs::create_dir_all(&cross)?;
    thread::scope(|scope| {
        // Nothing is linked with what Clippy builds.
        let crossed = (!cfg!(clippy) && other.has_tools()).then(|| scope.spawn(|| other.build(&here, &cross)));
        native.build(&here, &out)?;
        match crossed.map(|thread| thread.join().expect("building does not panic")) {
            Some(Ok(())) => return Ok(()),
            // That must not stop someone who has those tools for another purpose.
            Some(Err(cause)) => {
                println!("cargo::warning=modc will have no runtime for {}: {cause}", other.triple);
                println!("cargo::warning=the messages are in {}", out.with_file_name("stderr").display());
            }
            None => {}
        }
        Ok(fs::write(cross.join(ARCHIVE), [])?)
    })
}

/// What a runtime is built for, and with.
struct Target {
    triple: String,
    /// The C compiler, with any first arguments.
    cc: String,
    /// Where Rust's library for it is, unless that came with the toolchain.
    sysroot: Option<PathBuf>,
    /// The folder of that library's crates.
    crates: PathBuf,
}

impl Target {
    fn new(triple: String, out: &Path) -> Result<Target> {
        let own = format!("CC_{}", triple.replace('-', "_"));
        println!("cargo::rerun-if-env-changed={own}");
        let names = [Some(&own[..]), (triple == env::var("TARGET")?).then_some("CC")];
        let given = names.into_iter().filter_map(|name| env::var(name?).ok()).find(|cc| !cc.trim().is_empty());
        let usual = if triple == env::var("HOST")? { "cc".into() } else { triple.replace("-unknown", "") + "-gcc" };

        let printed = run(Command::new(variable("RUSTC")?).args(["--print=target-libdir", "--target", &triple]))?;
        let installed = PathBuf::from(printed.trim_end());
        let inside = format!("lib/rustlib/{triple}/lib");
        let mut sysroots = out.ancestors().map(|folder| folder.join(OWN_SYSROOT));
        let sysroot = sysroots.find(|sysroot| !installed.is_dir() && sysroot.join(&inside).is_dir());
        // `rustup target add` changes this list.
        if let Some(list) = installed.ancestors().nth(2).map(|it| it.join("components")).filter(|it| it.is_file()) {
            println!("cargo::rerun-if-changed={}", list.display());
        }
        let crates = sysroot.as_ref().map_or(installed, |sysroot| sysroot.join(inside));
        Ok(Target { triple, cc: given.unwrap_or(usual), sysroot, crates })
    }

    fn has_tools(&self) -> bool {
        self.crates.is_dir() && self.ask_cc("-print-file-name=libc.so").is_ok_and(|file| Path::new(&file).is_absolute())
    }

    fn ask_cc(&self, question: &str) -> Result<String> {
        let mut words = self.cc.split_whitespace();
        Ok(run(Command::new(words.next().unwrap_or("cc")).args(words).arg(question))?.trim_end().to_owned())
    }

    /// One of the binary utilities that go with its C compiler.
    fn tool(&self, name: &str) -> Result<Command> {
        Ok(Command::new(self.ask_cc(&format!("-print-prog-name={name}"))?))
    }

    fn ar(&self) -> Result<Command> {
        env::var_os("AR").map_or_else(|| self.tool("ar"), |given| Ok(Command::new(given)))
    }

    /// Leaves [`ARCHIVE`] in `out`.
    fn build(&self, here: &Path, out: &Path) -> Result<()> {
        write_package(here, out)?;
        choose_versions(here, out, &self.triple)?;

        let mut flags = Vec::from(FLAGS.map(String::from));
        // An executable holds no path of the machine that built modc.
        flags.extend([here, out].map(|folder| format!("--remap-path-prefix={}=modc", folder.display())));
        flags.extend(self.sysroot.iter().map(|sysroot| format!("--sysroot={}", sysroot.display())));
        let mut cargo = cargo("build", out, &self.triple)?;
        run(cargo.arg("--profile=runtime").env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")))?;

        let archive = out.join(ARCHIVE);
        fs::copy(out.join("target").join(&self.triple).join("runtime/libmodc_rt.a"), &archive)?;
        self.drop_builtins(&archive)?;
        if !cfg!(clippy) {
            println!("cargo::rerun-if-env-changed={}", modc_gmp::SOURCE_VARIABLE);
            let object = modc_gmp::build(&self.triple, &self.cc, &out.join("gmp"), env::var("NUM_JOBS")?.parse()?)?;
            run(self.ar()?.arg("rs").arg(&archive).arg(object))?;
        }
        // The debugging information that comes with `core` only slows each link, so it does no harm if this fails.
        _ = self.tool("strip")?.arg("--strip-debug").arg(&archive).output();
        Ok(())
    }

    /// Rust adds hundreds of members that the C compiler's own library also has. What remains is the runtime's object,
    /// and the members of any native library that a dependency brings.
    fn drop_builtins(&self, archive: &Path) -> Result<()> {
        for entry in fs::read_dir(&self.crates)? {
            let entry = entry?;
            let name = entry.file_name();
            if name.to_str().is_some_and(|it| it.starts_with("libcompiler_builtins") && it.ends_with(".rlib")) {
                let members = run(self.ar()?.arg("t").arg(entry.path()))?;
                run(self.ar()?.arg("ds").arg(archive).args(members.lines().filter(|it| it.ends_with(".o"))))?;
            }
        }
        Ok(())
    }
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
