//! Finds GMP's source, which comes in the crate `gmp-mpfr-sys`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::Result;
use crate::command::run;

/// The environment variable that names another folder of GMP's source.
pub const SOURCE_VARIABLE: &str = "MODC_GMP_SOURCE";

const MANIFEST: &str = r#"
[workspace]
[package]
name = "gmp-source"
edition = "2024"
[lib]
path = "none.rs"
[dependencies]
gmp-mpfr-sys = { version = "=1.7.1", default-features = false }
"#;
const FOLDER: &str = "gmp-6.3.0-c";

pub fn given() -> Option<PathBuf> {
    env::var_os(SOURCE_VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from)
}

/// Asks Cargo, by way of a package that it writes in `scratch`.
pub fn find(scratch: &Path) -> Result<PathBuf> {
    if let Some(path) = given() {
        let is_source = path.is_absolute() && path.join("gmp-impl.h").exists();
        return is_source
            .then_some(path)
            .ok_or(format!("{SOURCE_VARIABLE} is no absolute path of GMP's source").into());
    }
    fs::write(scratch.join("Cargo.toml"), MANIFEST)?;
    let describe = |options: &[&str]| {
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        // Another platform would need crates that nothing has fetched.
        cargo.args(["metadata", "--format-version=1", "--filter-platform=x86_64-unknown-linux-gnu"]).args(options);
        run(cargo.arg("--manifest-path").arg(scratch.join("Cargo.toml")))
    };
    // The Cargo that runs the build script has fetched the crate, but does not promise to.
    let metadata: serde_json::Value = serde_json::from_str(&describe(&["--offline"]).or_else(|_| describe(&[]))?)?;
    let packages = metadata["packages"].as_array().into_iter().flatten();
    let mut folders = packages.filter_map(|it| Some(Path::new(it["manifest_path"].as_str()?).with_file_name(FOLDER)));
    Ok(folders.find(|folder| folder.is_dir()).ok_or("Cargo does not know where GMP's source is")?)
}
