//! Removes from the user's cache the folders of compilers that are no longer in use.
//!
//! Each folder holds a file whose time says when a build last used it. Only a folder that has this file and a
//! compiler's digest as its name is ever removed, since the user may keep other things beside them.

use std::fs;
use std::path::Path;
use std::time::Duration;

use crate::files;

const LAST_USED: &str = "last-used";
const DAY: Duration = Duration::from_secs(24 * 60 * 60);
const KEPT_FOR: Duration = DAY.saturating_mul(30);

/// Notes that `own` is in use, and sweeps the folders beside it. It does so once a day, and no build depends on it.
pub fn note_use(own: &Path) {
    if idle_time(own).is_some_and(|idle| idle < DAY) || files::write(&own.join(LAST_USED), b"").is_err() {
        return;
    }
    let is_digest = |name: &[u8]| name.len() == 32 && name.iter().all(u8::is_ascii_hexdigit);
    for entry in fs::read_dir(files::folder_of(own)).into_iter().flatten().flatten() {
        if is_digest(entry.file_name().as_encoded_bytes()) && idle_time(&entry.path()).is_some_and(|it| it > KEPT_FOR) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

fn idle_time(folder: &Path) -> Option<Duration> {
    folder.join(LAST_USED).metadata().ok()?.modified().ok()?.elapsed().ok()
}
