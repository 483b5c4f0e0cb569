//! The folders in which compiled modules are kept.
//!
//! Objects and summaries are files there, and all else is in the folder's [`Pack`](crate::pack::Pack).
//!
//! A project's build folder is locked for the length of a build. The user's cache needs no lock: it has a folder
//! for each compiler and flags, in which a name always means the same bytes.

use std::cell::OnceCell;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::store::Store;
use crate::{Error, Options, Result, Target, digest, expiry, files};

pub struct Cache {
    /// For the user's own modules.
    pub project: Store,
    pub library: Store,
    /// Where the runtime's archive goes.
    runtime: PathBuf,
    _lock: Option<File>,
    temporary: Option<TempDir>,
}

impl Cache {
    /// Opens `--build-dir`, or else `default`, or else a temporary folder. Waits for any other build that uses it.
    pub fn open(options: &Options, default: Option<&Path>, on_wait: impl FnOnce()) -> Result<Cache> {
        let flags = options.flags.folder();
        let kept = match (&options.build_dir, default) {
            (Some(given), _) => Some(writable(&given.join(&flags)).map_err(|e| Error::io("write to", given, &e))?),
            (None, Some(default)) => writable(&default.join(&flags)).ok().inspect(|_| hide_from_git(default)),
            (None, None) => None,
        };
        let (project, lock, temporary) = match kept {
            Some(folder) => (folder.clone(), lock_folder(&folder, on_wait), None),
            None => {
                let folder = scratch(&std::env::temp_dir())?;
                (files::real_folder(folder.path())?, None, Some(folder))
            }
        };
        let project =
            Store::open(project.clone(), options.verify).map_err(|cause| Error::io("write to", &project, &cause))?;
        let shared =
            shared_folder(options).and_then(|folder| Store::open(writable(&folder).ok()?, options.verify).ok());
        let (runtime, library) = match shared {
            Some(library) => {
                let of_compiler = files::folder_of(&library.folder).to_owned();
                expiry::note_use(&of_compiler);
                (of_compiler, library)
            }
            None => (project.folder.clone(), project.clone()),
        };
        Ok(Cache { project, library, runtime, _lock: lock, temporary })
    }

    /// Opens what builds have left in `--build-dir`, or else in `default`, only to read it. That needs no lock, since a
    /// stamp names the files that it goes with.
    pub fn peek(options: &Options, default: &Path) -> Cache {
        let project = options.build_dir.as_deref().unwrap_or(default).join(options.flags.folder());
        let library = shared_folder(options).filter(|folder| folder.is_dir()).unwrap_or_else(|| project.clone());
        let memory = options.memory.as_ref().map(|memory| &memory.entries);
        let store = |folder| Store::open_to_read(folder, options.verify, memory.cloned());
        Cache {
            project: store(project),
            library: store(library),
            runtime: PathBuf::new(),
            _lock: None,
            temporary: None,
        }
    }

    /// From here on, the files of an entry are read and checked before it is taken.
    pub fn distrust_stats(&self) {
        [&self.project, &self.library].iter().for_each(|store| store.distrust_stats());
    }

    /// Whether the project's folder goes away with this value.
    pub fn is_temporary(&self) -> bool {
        self.temporary.is_some()
    }

    /// The path of the runtime's archive, which is written if it is not there intact.
    pub fn runtime(&self, target: Target) -> Result<PathBuf> {
        let suffix = if target == Target::default() { String::new() } else { format!("-{target}") };
        let (path, archive) =
            (self.runtime.join(format!("libmodc_runtime{suffix}.a")), modc_link::runtime(target.platform())?);
        if !files::read(&path).is_ok_and(|bytes| bytes == archive) {
            files::write(&path, archive)?;
        }
        Ok(path)
    }
}

/// Opens its cache when that is first wanted, so that a command which fails before then leaves no build folder behind.
pub struct LazyCache<'a> {
    open: &'a dyn Fn() -> Result<Cache>,
    cache: OnceCell<Cache>,
}

impl<'a> LazyCache<'a> {
    pub fn new(open: &'a dyn Fn() -> Result<Cache>) -> LazyCache<'a> {
        LazyCache { open, cache: OnceCell::new() }
    }

    pub fn get(&self) -> Result<&Cache> {
        self.cache.get().map_or_else(|| (self.open)().map(|cache| self.cache.get_or_init(|| cache)), Ok)
    }

    pub fn into_open(self) -> Result<Cache> {
        self.cache.into_inner().map_or_else(self.open, Ok)
    }
}

/// The part of the user's cache that is for this compiler and these flags.
fn shared_folder(options: &Options) -> Option<PathBuf> {
    Some(options.user_cache.as_ref()?.join(digest::compiler().to_string()).join(options.flags.folder()))
}

/// Makes a folder, checks that it takes files, and gives its absolute path.
fn writable(folder: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(folder)?;
    tempfile::tempfile_in(folder)?;
    folder.canonicalize()
}

fn hide_from_git(folder: &Path) {
    let path = folder.join(".gitignore");
    if !path.exists() {
        // A courtesy: the build does not depend on it.
        let _ = fs::write(path, "*\n");
    }
}

/// Locks a build folder and sweeps out what killed builds left. Some file systems have no locks; there, go on without.
fn lock_folder(folder: &Path, on_wait: impl FnOnce()) -> Option<File> {
    let lock = File::open(folder).ok()?;
    if let Err(error) = lock.try_lock() {
        matches!(error, fs::TryLockError::WouldBlock).then(on_wait)?;
        lock.lock().ok()?;
    }
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(files::TEMPORARY) {
            let _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
        }
    }
    Some(lock)
}

/// A folder inside `parent` that goes away with the value.
pub fn scratch(parent: &Path) -> Result<TempDir> {
    TempDir::with_prefix_in(files::TEMPORARY, parent).map_err(|cause| Error::io("write to", parent, &cause))
}
