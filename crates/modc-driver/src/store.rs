//! One folder of the cache, whose entries each have a name and a key.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;
use crate::digest::{Digest, encode};
use crate::pack::Pack;
use crate::sync::lock;

/// The key and the bytes of each entry, by the digest of its folder and its name.
pub type InMemory = Arc<Mutex<FxHashMap<Digest, (Digest, Arc<[u8]>)>>>;

/// One folder of entries.
#[derive(Clone)]
pub struct Store {
    pub folder: PathBuf,
    /// A store that is only read may have none.
    pack: Option<Arc<Pack>>,
    /// Under `--verify`, only what was made under `--verify` will do.
    pub(crate) verify: bool,
    /// It forgets what it is asked to remember, unless it has a memory.
    is_read_only: bool,
    pub(crate) memory: Option<InMemory>,
    is_trusting: Arc<AtomicBool>,
}

impl Store {
    pub fn open(folder: PathBuf, verify: bool) -> io::Result<Store> {
        let (pack, is_trusting) = (Some(Arc::new(Pack::open(&folder)?)), Arc::new(AtomicBool::new(true)));
        Ok(Store { folder, pack, verify, is_read_only: false, memory: None, is_trusting })
    }

    pub fn open_to_read(folder: PathBuf, verify: bool, memory: Option<InMemory>) -> Store {
        let pack = Pack::open_to_read(&folder).ok().map(Arc::new);
        Store { folder, pack, verify, is_read_only: true, memory, is_trusting: Arc::default() }
    }

    pub fn distrust_stats(&self) {
        self.is_trusting.store(false, Ordering::Relaxed);
    }

    /// Whether a file that has kept its file stat is taken to be intact.
    pub fn trusts_stats(&self) -> bool {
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

    pub(crate) fn get<T: DeserializeOwned>(&self, name: &str, wanted: Option<Digest>) -> Option<(Digest, (bool, T))> {
        let kept = self.memory.as_ref().and_then(|memory| lock(memory).get(&Digest::of((&self.folder, name))).cloned());
        if let Some((key, bytes)) = kept.filter(|(key, _)| wanted.is_none_or(|wanted| wanted == *key)) {
            return Some((key, postcard::from_bytes(&bytes).ok()?));
        }
        let (key, bytes) = self.pack.as_ref()?.get(name, wanted)?;
        Some((key, postcard::from_bytes(&bytes).ok()?))
    }

    fn put(&self, name: &str, key: Digest, is_verified: bool, contents: impl Serialize) -> Result<()> {
        if let Some(entries) = &self.memory {
            let bytes = encode(&(is_verified, contents)).into();
            return Ok(_ = lock(entries).insert(Digest::of((&self.folder, name)), (key, bytes)));
        }
        let pack = self.pack.as_ref().filter(|_| !self.is_read_only);
        pack.map_or(Ok(()), |pack| pack.put(name, key, &encode(&(is_verified, contents))))
    }
}
