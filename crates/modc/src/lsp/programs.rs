//! Finds the program that a file belongs to, since a file can be checked only in its place there.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use modc_driver::{Driver, has_extension};

use super::file::Language;

/// How many main files are tried, and how many folders are searched for them.
const MOST_CANDIDATES: usize = 200;
const MOST_FOLDERS: usize = 2000;

/// The main file of the largest program that has `file`, or else `file` itself. All paths are without links.
///
/// It looks in the file's folder and those above it, as far as the folder of the workspace that has it, and for Standard ML
/// then in the rest of that.
pub fn main_of(driver: &Driver<'_>, file: &Path, workspace: &[PathBuf]) -> PathBuf {
    let root = workspace.iter().filter(|folder| file.starts_with(folder)).min_by_key(|folder| folder.as_os_str().len());
    let is_mod = Language::of(file) == Language::Mod;
    let mains_in = |folder: &Path| {
        let mut paths: Vec<_> = driver.sources().list(folder).iter().map(|(name, _)| folder.join(name)).collect();
        paths.retain(|path| has_extension(path, &[if is_mod { "mod" } else { "mlb" }]) && !is_hidden(path));
        paths.sort_by_key(|path| (path.file_stem().is_none_or(|stem| stem != "main"), path.clone()));
        paths
    };
    let largest = |folders: Vec<PathBuf>| {
        let candidates = folders.iter().flat_map(|folder| mains_in(folder)).take(MOST_CANDIDATES);
        let sized = candidates.filter_map(|main| {
            let files = driver.files_of(&main).ok()?;
            files.iter().any(|it| it == file).then(|| (driver.sources().real_path(&main), files.len()))
        });
        // Every module could be a main one, so trying them all may take the square of a large program's size.
        let mut sized = sized.peekable();
        let usual = sized.next_if(|(main, _)| main.ends_with("main.mod"));
        usual.or_else(|| sized.min_by_key(|(_, size)| Reverse(*size))).map(|(main, _)| main)
    };
    largest(folders_above(file, root))
        .or_else(|| largest(folders_below(driver, root.filter(|_| !is_mod)?)))
        .unwrap_or_else(|| file.to_owned())
}

/// Outside the workspace, they end with the file's repository.
fn folders_above(file: &Path, root: Option<&PathBuf>) -> Vec<PathBuf> {
    let all: Vec<&Path> = file.ancestors().skip(1).collect();
    let last = all.iter().position(|folder| root.map_or_else(|| folder.join(".git").exists(), |root| root == folder));
    all.into_iter().take(last.map_or(usize::MAX, |last| last + 1)).map(Path::to_owned).collect()
}

fn folders_below(driver: &Driver<'_>, root: &Path) -> Vec<PathBuf> {
    let (mut folders, mut next) = (vec![root.to_owned()], 0);
    while let Some(folder) = folders.get(next).cloned().filter(|_| folders.len() < MOST_FOLDERS) {
        let entries = driver.sources().list(&folder);
        let inner = entries.iter().filter(|(_, is_folder)| *is_folder).map(|(name, _)| folder.join(name));
        let mut inner: Vec<_> = inner.filter(|path| !is_hidden(path) && !path.is_symlink()).collect();
        inner.sort();
        folders.extend(inner);
        next += 1;
    }
    folders
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
