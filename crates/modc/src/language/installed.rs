//! Where an installed MLton may keep its libraries.

use std::env;
use std::path::{Path, PathBuf};

const PREFIXES: [&str; 5] = ["/usr/local", "/usr", "/opt/mlton", "/opt/local", "/home/linuxbrew/.linuxbrew"];
const UNDER_PREFIX: [&str; 4] =
    ["lib/mlton/sml", "lib64/mlton/sml", "lib/x86_64-linux-gnu/mlton/sml", "lib/aarch64-linux-gnu/mlton/sml"];

/// The folder that `SML_LIB` names in the environment, those beside each `mlton` on the `PATH`, then the usual ones.
pub fn library_folders() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let programs = env::split_paths(&path).filter_map(|folder| folder.join("mlton").canonicalize().ok());
    let beside = programs.filter_map(|program| program.ancestors().nth(2).map(Path::to_owned));
    let prefixes = beside.chain(env::home_dir().map(|home| home.join(".local"))).chain(PREFIXES.map(PathBuf::from));
    let named = env::var_os("SML_LIB").and_then(|folder| std::path::absolute(folder).ok());
    named.into_iter().chain(prefixes.flat_map(|prefix| UNDER_PREFIX.map(|folder| prefix.join(folder)))).collect()
}
