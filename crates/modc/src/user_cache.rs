//! Where the user's cache is, going by the environment.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;

use crate::language::sml;

pub fn folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    variable("MODC_CACHE_DIR")
        .or_else(|| Some(variable("XDG_CACHE_HOME").filter(|path| path.is_absolute())?.join("modc")))
        .or_else(|| Some(std::env::home_dir()?.join(".cache/modc")))
        .map(for_basis_folder)
}

/// In the user's cache a module's name always means the same code, so each other Basis has a cache of its own.
fn for_basis_folder(cache: PathBuf) -> PathBuf {
    let Some(folder) = sml::basis_folder().and_then(|folder| folder.canonicalize().ok()) else { return cache };
    cache.join(format!("basis-{:016x}", BuildHasherDefault::<DefaultHasher>::default().hash_one(folder)))
}
