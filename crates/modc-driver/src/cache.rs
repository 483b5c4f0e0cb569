//! The folders in which compiled modules are kept.
//!
//! An entry is an object, perhaps a summary, and a stamp. The stamp is written last and holds the checksums of the
//! other two, so an entry that is damaged or half written is merely absent.
//!
//! A project's build folder is locked for the length of a build. The user's cache needs no lock: it has a folder
//! for each compiler and flags, in which a name always means the same bytes.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::artifact::{self, NewObject, Object, SummaryFile};
use crate::digest::{self, Digest};
use crate::graph::Node;
use crate::pipeline::Findings;
use crate::{Error, Options, Result, expiry, files};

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
        let (library, runtime) = match shared_folder(options).and_then(|folder| writable(&folder).ok()) {
            Some(folder) => {
                let of_compiler = files::folder_of(&folder).to_owned();
                expiry::note_use(&of_compiler);
                (folder, of_compiler)
            }
            None => (project.clone(), project.clone()),
        };
        let store = |folder| Store { folder, verify: options.verify, is_read_only: false };
        Ok(Cache { project: store(project), library: store(library), runtime, _lock: lock, temporary })
    }

    /// Opens what builds have left in `--build-dir`, or else in `default`, only to read it. That needs no lock, since a
    /// stamp names the files that it goes with.
    pub fn peek(options: &Options, default: &Path) -> Cache {
        let project = options.build_dir.as_deref().unwrap_or(default).join(options.flags.folder());
        let library = shared_folder(options).filter(|folder| folder.is_dir()).unwrap_or_else(|| project.clone());
        let store = |folder| Store { folder, verify: options.verify, is_read_only: true };
        Cache {
            project: store(project),
            library: store(library),
            runtime: PathBuf::new(),
            _lock: None,
            temporary: None,
        }
    }

    /// Where a module is kept, and under which name.
    pub fn entry(&self, node: &Node) -> (&Store, String) {
        match node.shared {
            Some(version) => (&self.library, format!("{}-{version}", node.identity)),
            None if node.library => (&self.library, node.identity.to_string()),
            None => (&self.project, node.identity.to_string()),
        }
    }

    /// Whether the project's folder goes away with this value.
    pub fn is_temporary(&self) -> bool {
        self.temporary.is_some()
    }

    /// The path of the runtime's archive, which is written if it is not there intact.
    pub fn runtime(&self) -> Result<PathBuf> {
        let path = self.runtime.join("libmodc_runtime.a");
        if !files::read(&path).is_ok_and(|bytes| bytes == modc_link::RUNTIME) {
            files::write(&path, modc_link::RUNTIME)?;
        }
        Ok(path)
    }
}

/// The part of the user's cache that is for this compiler and these flags.
fn shared_folder(options: &Options) -> Option<PathBuf> {
    Some(options.user_cache.as_ref()?.join(digest::compiler().to_string()).join(options.flags.folder()))
}

/// Makes a folder, checks that it takes files, and gives its absolute path.
fn writable(folder: &Path) -> std::io::Result<PathBuf> {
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

/// One folder of entries.
pub struct Store {
    pub folder: PathBuf,
    /// Under `--verify`, only what was made under `--verify` will do.
    verify: bool,
    /// It forgets what it is asked to remember.
    is_read_only: bool,
}

#[derive(Serialize, Deserialize)]
struct Stamp<T> {
    /// The digest of all that went in.
    key: Digest,
    verified: bool,
    contents: T,
}

#[derive(Serialize, Deserialize)]
struct EntryStamp {
    object: Digest,
    summary: Option<Digest>,
    findings: Findings,
}

pub struct Entry {
    pub object: Object,
    pub summary: Option<SummaryFile>,
    pub findings: Findings,
}

impl Store {
    /// An identity may hold `/`, but never `+`.
    pub fn path(&self, name: &str, extension: &str) -> PathBuf {
        const MAX_NAME_BYTES: usize = 200;
        match name.len() {
            ..=MAX_NAME_BYTES => self.folder.join(format!("{}.{extension}", name.replace('/', "+"))),
            _ => self.folder.join(format!("{}.{extension}", Digest::of(name))),
        }
    }

    /// What [`Store::remember`] wrote under this name and key.
    pub fn recall<T: DeserializeOwned>(&self, name: &str, key: Digest) -> Option<T> {
        let bytes = files::read(&self.path(name, "stamp")).ok()?;
        let stamp: Stamp<T> = postcard::from_bytes(artifact::unseal(&bytes).ok()?.0).ok()?;
        (stamp.key == key && (stamp.verified || !self.verify)).then_some(stamp.contents)
    }

    pub fn remember(&self, name: &str, key: Digest, contents: impl Serialize) -> Result<()> {
        if self.is_read_only {
            return Ok(());
        }
        let stamp = Stamp { key, verified: self.verify, contents };
        files::write(&self.path(name, "stamp"), &artifact::seal(artifact::encode(&stamp)).0)
    }

    pub fn load(&self, name: &str, key: Digest) -> Option<Entry> {
        let stamp: EntryStamp = self.recall(name, key)?;
        let summary = match stamp.summary {
            Some(digest) => {
                let summary = SummaryFile::read(&self.path(name, SummaryFile::EXTENSION)).ok();
                Some(summary.filter(|summary| summary.digest == digest)?)
            }
            None => None,
        };
        Some(Entry { object: self.object(name, stamp.object)?, summary, findings: stamp.findings })
    }

    /// The object of this name, if it has this digest.
    pub fn object(&self, name: &str, digest: Digest) -> Option<Object> {
        Object::read(&self.path(name, "o")).ok().filter(|object| object.digest == digest)
    }

    pub fn save(
        &self,
        name: &str,
        key: Digest,
        object: NewObject,
        summary: Option<&SummaryFile>,
        findings: Findings,
    ) -> Result<Object> {
        let object = object.write(self.path(name, "o"))?;
        if let Some(summary) = summary {
            files::write(&self.path(name, SummaryFile::EXTENSION), &summary.bytes)?;
        }
        let summary = summary.map(|summary| summary.digest);
        self.remember(name, key, EntryStamp { object: object.digest, summary, findings })?;
        Ok(object)
    }
}
