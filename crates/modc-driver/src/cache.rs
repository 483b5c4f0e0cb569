//! The folders in which compiled modules are kept.
//!
//! Objects and summaries are files there, and all else is in the folder's [`Pack`].
//!
//! A project's build folder is locked for the length of a build. The user's cache needs no lock: it has a folder
//! for each compiler and flags, in which a name always means the same bytes.

use std::cell::OnceCell;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use crate::digest::{self, Digest};
use crate::driver::lock;
use crate::graph::Node;
use crate::pack::Pack;
use crate::study::Studied;
use crate::{Error, Options, Result, Target, artifact, expiry, files};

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
        let project = Store::open(project.clone(), options).map_err(|cause| Error::io("write to", &project, &cause))?;
        let shared = shared_folder(options).and_then(|folder| Store::open(writable(&folder).ok()?, options).ok());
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
        let store = |folder: PathBuf| {
            let pack = Pack::open_to_read(&folder).ok().map(Arc::new);
            let memory = options.memory.clone();
            Store { folder, pack, verify: options.verify, is_read_only: true, memory, is_trusting: Arc::default() }
        };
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
        // Programs with different control share the user's cache.
        let control = if node.control == modc_ir::Control::NONE { String::new() } else { format!("-{}", node.control) };
        match node.shared {
            Some(version) => (&self.library, format!("{}-{version}{control}", node.identity)),
            None if node.library => (&self.library, format!("{}{control}", node.identity)),
            None => (&self.project, node.identity.to_string()),
        }
    }

    /// From here on, the files of an entry are read and checked before it is taken.
    pub fn distrust_signatures(&self) {
        [&self.project, &self.library].iter().for_each(|store| store.is_trusting.store(false, Ordering::Relaxed));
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

/// Entries that are kept in memory, in front of folders that are only read. Clones share them.
///
/// They stay encoded as on disk, since a decoded interface holds on to those that it was decoded with.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    entries: Arc<Mutex<FxHashMap<Digest, Kept>>>,
    pub(crate) studied: Arc<Studied>,
}

/// An entry's key and bytes.
type Kept = (Digest, Arc<[u8]>);

/// One folder of entries.
#[derive(Clone)]
pub struct Store {
    pub folder: PathBuf,
    /// A store that is only read may have none.
    pack: Option<Arc<Pack>>,
    /// Under `--verify`, only what was made under `--verify` will do.
    verify: bool,
    /// It forgets what it is asked to remember, unless it has a memory.
    is_read_only: bool,
    memory: Option<Memory>,
    is_trusting: Arc<AtomicBool>,
}

impl Store {
    fn open(folder: PathBuf, options: &Options) -> io::Result<Store> {
        let (pack, is_trusting) = (Some(Arc::new(Pack::open(&folder)?)), Arc::new(AtomicBool::new(true)));
        Ok(Store { folder, pack, verify: options.verify, is_read_only: false, memory: None, is_trusting })
    }

    /// Whether a file that has kept its signature is taken to be intact.
    pub fn trusts_signatures(&self) -> bool {
        self.is_trusting.load(Ordering::Relaxed)
    }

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
        self.recall_last(name, Some(key)).map(|(_, contents)| contents)
    }

    /// The same with its key, which may be any if none is `wanted`.
    pub fn recall_last<T: DeserializeOwned>(&self, name: &str, wanted: Option<Digest>) -> Option<(Digest, T)> {
        let (key, (is_verified, contents)) = self.get(name, wanted)?;
        (is_verified || !self.verify).then_some((key, contents))
    }

    /// It takes the place of what had this name, whatever the key.
    pub fn remember(&self, name: &str, key: Digest, contents: impl Serialize) -> Result<()> {
        self.put(name, key, self.verify, contents)
    }

    /// Changes what is remembered, if anything is. That stays as verified as it was.
    pub fn amend<T: Serialize + DeserializeOwned>(
        &self,
        name: &str,
        key: Digest,
        change: impl FnOnce(T) -> T,
    ) -> Result<()> {
        self.get(name, Some(key))
            .map_or(Ok(()), |(_, (is_verified, old))| self.put(name, key, is_verified, change(old)))
    }

    fn get<T: DeserializeOwned>(&self, name: &str, wanted: Option<Digest>) -> Option<(Digest, (bool, T))> {
        let kept = self
            .memory
            .as_ref()
            .and_then(|memory| lock(&memory.entries).get(&Digest::of((&self.folder, name))).cloned());
        if let Some((key, bytes)) = kept.filter(|(key, _)| wanted.is_none_or(|wanted| wanted == *key)) {
            return Some((key, postcard::from_bytes(&bytes).ok()?));
        }
        let (key, bytes) = self.pack.as_ref()?.get(name, wanted)?;
        Some((key, postcard::from_bytes(&bytes).ok()?))
    }

    fn put(&self, name: &str, key: Digest, is_verified: bool, contents: impl Serialize) -> Result<()> {
        if let Some(Memory { entries, .. }) = &self.memory {
            let bytes = artifact::encode(&(is_verified, contents)).into();
            return Ok(_ = lock(entries).insert(Digest::of((&self.folder, name)), (key, bytes)));
        }
        let pack = self.pack.as_ref().filter(|_| !self.is_read_only);
        pack.map_or(Ok(()), |pack| pack.put(name, key, &artifact::encode(&(is_verified, contents))))
    }
}
