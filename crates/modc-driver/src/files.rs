//! Paths, and writing files so that a reader sees the old contents or the new.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use tempfile::NamedTempFile;

use crate::file_stat::{self, FileStat};
use crate::{Error, Result};

/// How the names of unfinished files begin.
pub const TEMPORARY: &str = ".modc-tmp";

/// Opens a regular file to read it. Opening a pipe could wait for ever.
pub fn open(path: &Path) -> io::Result<File> {
    if fs::metadata(path)?.is_file() { File::open(path) } else { Err(io::Error::other("it is not a file")) }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path).and_then(|mut file| file.read_to_end(&mut bytes)).map_err(|cause| Error::io("read", path, &cause))?;
    Ok(bytes)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let replace = || {
        if is_device(path) {
            return fs::write(path, bytes);
        }
        let mut file = temporary(folder_of(path), 0o666)?;
        file.as_file_mut().write_all(bytes)?;
        file.persist(path)?;
        Ok(())
    };
    replace().map_err(|cause| Error::io("write", path, &cause))
}

/// `fill` gets an empty regular file. That is in `scratch`, so a build that is killed leaves nothing among the user's.
pub fn write_linked(
    path: &Path,
    mode: u32,
    scratch: &Path,
    fill: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<FileStat> {
    let file = temporary(scratch, mode)?;
    fill(file.as_file())?;
    if is_device(path) {
        return io::copy(&mut file.as_file(), &mut File::create(path)?).map(|_| FileStat::default());
    }
    let placed = match file.persist(path) {
        Err(failed) if failed.error.kind() == io::ErrorKind::CrossesDevices => {
            let copy = temporary(folder_of(path), mode)?;
            io::copy(&mut failed.file.as_file(), &mut copy.as_file())?;
            copy.persist(path)?
        }
        placed => placed?,
    };
    file_stat::backdate(&placed);
    Ok(FileStat::from(&placed.metadata()?))
}

/// Renaming over `/dev/null` would remove the device.
fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|old| !old.is_file())
}

/// A file that goes away with the value, unless it is given a name.
pub fn temporary(folder: &Path, mode: u32) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(TEMPORARY).permissions(Permissions::from_mode(mode)).tempfile_in(folder)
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
