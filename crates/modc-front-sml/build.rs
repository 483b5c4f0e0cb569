//! Embeds the Basis Library's files, and the index of their declarations.

#[path = "src/library/index.rs"]
mod index;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=basis");
    let folder = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("basis");
    let mut code = String::from("&[\n");
    for path in index::files(&folder)? {
        let text = fs::read_to_string(folder.join(&path))?;
        let included = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/basis/\", {path:?}))");
        writeln!(code, "File {{ path: {path:?}, text: {included}, declarations: &[")?;
        for declaration in index::declarations(&text) {
            writeln!(code, "(Kind::{:?}, {:?}),", declaration.0, declaration.1)?;
        }
        code.push_str("] },\n");
    }
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("basis.rs"), code + "]")?)
}
