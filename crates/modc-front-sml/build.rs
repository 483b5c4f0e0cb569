//! Embeds the Basis Library's files, and the index of their declarations.

#[path = "src/library/index.rs"]
#[allow(dead_code, reason = "the crate uses the rest")]
mod index;
#[path = "src/lexer/mod.rs"]
#[allow(dead_code, reason = "the crate uses the rest")]
mod lexer;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=basis");
    let folder = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("basis");
    // `Debug` prints the index as Rust, once the variants are in scope.
    let mut code = String::from("{ use super::index::{Attributes, Condition::*, Kind::*}; &[\n");
    for path in index::files(&folder)? {
        let text = fs::read_to_string(folder.join(&path))?;
        let index::Index { declarations, required } = index::of(&text).map_err(|fault| format!("{path}:{fault}"))?;
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/basis/\", {path:?}))");
        writeln!(
            code,
            "File {{ path: {path:?}, text: {text}, required: {required:?}, declarations: &{declarations:?} }},"
        )?;
    }
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("basis.rs"), code + "] }")?)
}
