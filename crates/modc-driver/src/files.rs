//! Paths, and writing files so that a reader sees the old contents or the new.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use crate::{Error, Result};

/// How the names of unfinished files begin.
pub const TEMPORARY: &str = ".modc-tmp";

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let read = || match fs::metadata(path)?.is_file() {
        true => fs::read(path),
        false => Err(io::Error::other("it is not a file")),
    };
    read().map_err(|cause| Error::io("read", path, &cause))
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes, 0o666).map_err(|cause| Error::io("write", path, &cause))
}

pub fn write_executable(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes, 0o777).map_err(|cause| Error::io("write", path, &cause))
}

fn replace(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    // Renaming over `/dev/null` would remove the device.
    if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    }
    let mut builder = tempfile::Builder::new();
    let mut file = builder.prefix(TEMPORARY).permissions(Permissions::from_mode(mode)).tempfile_in(folder_of(path))?;
    file.as_file_mut().write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}

/// Whether a path ends in one of `extensions`, in any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|it| found.eq_ignore_ascii_case(it)))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The absolute path of a folder, without links.
pub fn real_folder(path: &Path) -> Result<PathBuf> {
    match path.canonicalize() {
        Ok(real) if real.is_dir() => Ok(real),
        Ok(_) => Err(Error::new(format!("{} is not a folder", path.display()))),
        Err(cause) => Err(Error::io("open the folder", path, &cause)),
    }
}

/// The absolute path of a file, which may itself be a link or not exist yet.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    Ok(real_folder(folder_of(path))?.join(path.file_name().unwrap_or_default()))
}

/// The way from the folder `base` to `path`. Both are absolute.
pub fn relative(path: &Path, base: &Path) -> PathBuf {
    let shared = path.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    base.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared)).collect()
}
