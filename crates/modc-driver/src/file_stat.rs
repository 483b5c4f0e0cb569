//! Tells that a file is still the one that was seen, without reading it.

use std::fs::{File, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::digest::Digest;

/// Covers a file's inode, size and times. One of those is the time of its last change, which no program can set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FileStat(Digest);

impl FileStat {
    /// `None` unless there is a regular file.
    pub fn of(path: &Path) -> Option<FileStat> {
        path.metadata().ok().filter(Metadata::is_file).map(|it| FileStat::from(&it))
    }
}

impl From<&Metadata> for FileStat {
    fn from(file: &Metadata) -> FileStat {
        let times = [file.mtime(), file.mtime_nsec(), file.ctime(), file.ctime_nsec()];
        FileStat(Digest::of((file.ino(), file.size(), times)))
    }
}

/// Dates a file that was just written to the tick before. A file system's clock may tick only every few milliseconds,
/// and a write in the same tick would otherwise leave the file stat as it is.
pub fn backdate(file: &File) {
    if let Ok(written) = file.metadata().and_then(|it| it.modified()) {
        let _ = file.set_modified(written - Duration::from_nanos(1));
    }
}
