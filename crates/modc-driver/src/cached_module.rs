//! A compiled module in the cache.
//!
//! Its object and its summary are files. Its stamp is written last, holds their checksums and file stats, and has all
//! that a build needs of a module that nothing new depends on. So such a module's files are not opened while their
//! file stats hold. Damage that leaves a file stat alone shows when the file is read, as [`Error::Changed`].

use std::path::PathBuf;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::artifact::{self, About, NewObject, Object, SummaryFile};
use crate::cache::Cache;
use crate::digest::Digest;
use crate::file_stat::FileStat;
use crate::findings::Findings;
use crate::graph::Node;
use crate::store::Store;
use crate::{Error, Result, files};

const OBJECT: &str = "o";

#[derive(Serialize, Deserialize)]
struct Stamp {
    object: Sealed,
    about: About,
    /// With the digest of the interface.
    summary: Option<(Sealed, Digest)>,
    findings: Findings,
    deps: SummaryDeps,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Sealed {
    digest: Digest,
    stat: Option<FileStat>,
}

/// The summaries against which a module was last found to hold. While they are the same, it still does.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct SummaryDeps {
    pub modules: Vec<SmolStr>,
    /// Of their digests.
    pub digest: Digest,
}

pub struct CachedModule {
    pub key: Digest,
    pub object: Object,
    pub summary: Option<KeptSummary>,
    pub findings: Findings,
    pub deps: SummaryDeps,
}

/// A summary file that is read when it is first wanted.
pub struct KeptSummary {
    path: PathBuf,
    pub digest: Digest,
    /// The digest of its interface.
    pub interface: Digest,
    file: OnceLock<Option<Box<SummaryFile>>>,
}

impl KeptSummary {
    pub fn get(&self) -> Result<&SummaryFile> {
        let read = || SummaryFile::read(&self.path).ok().filter(|file| file.digest == self.digest).map(Box::new);
        self.file.get_or_init(read).as_deref().ok_or_else(|| Error::Changed(self.path.clone()))
    }

    pub fn into_file(self) -> Result<SummaryFile> {
        self.get()?;
        self.file.into_inner().flatten().map(|file| *file).ok_or(Error::Changed(self.path))
    }
}

impl From<SummaryFile> for KeptSummary {
    fn from(file: SummaryFile) -> KeptSummary {
        let (digest, interface) = (file.digest, file.interface.digest);
        KeptSummary { path: PathBuf::new(), digest, interface, file: Some(Box::new(file)).into() }
    }
}

impl Store {
    /// The entry of this name and key, if its files are intact.
    pub fn load(&self, name: &str, key: Digest) -> Option<CachedModule> {
        self.load_last(name, Some(key))
    }

    /// The same, with any key if none is `wanted`.
    pub fn load_last(&self, name: &str, wanted: Option<Digest>) -> Option<CachedModule> {
        let (key, mut stamp): (_, Stamp) = self.recall_last(name, wanted)?;
        let mut has_moved = false;
        let mut check = |extension, sealed: &mut Sealed| {
            let path = self.path(name, extension);
            let stat = Some(FileStat::of(&path)?);
            if stat != sealed.stat || !self.trusts_stats() {
                artifact::unseal(&files::read(&path).ok()?).ok().filter(|(_, digest)| *digest == sealed.digest)?;
            }
            has_moved |= std::mem::replace(&mut sealed.stat, stat) != stat;
            Some(path)
        };
        let path = check(OBJECT, &mut stamp.object)?;
        let summary = match &mut stamp.summary {
            Some((sealed, interface)) => {
                let path = check(SummaryFile::EXTENSION, sealed)?;
                Some(KeptSummary { path, digest: sealed.digest, interface: *interface, file: OnceLock::new() })
            }
            None => None,
        };
        if has_moved {
            // Failing that, the next build reads the files too.
            let _ = self.amend(name, key, |old: Stamp| Stamp { object: stamp.object, summary: stamp.summary, ..old });
        }
        let object = Object { path, digest: stamp.object.digest, about: stamp.about, fresh: false, resumed: false };
        Some(CachedModule { key, object, summary, findings: stamp.findings, deps: stamp.deps })
    }

    pub fn save(
        &self,
        name: &str,
        key: Digest,
        object: NewObject,
        summary: Option<(&SummaryFile, SummaryDeps)>,
        findings: Findings,
    ) -> Result<Object> {
        let object = object.write(self.path(name, OBJECT))?;
        let sealed = Sealed { digest: object.digest, stat: FileStat::of(&object.path) };
        let mut stamp = Stamp {
            object: sealed,
            about: object.about.clone(),
            summary: None,
            findings,
            deps: SummaryDeps::default(),
        };
        if let Some((summary, deps)) = summary {
            let path = self.path(name, SummaryFile::EXTENSION);
            files::write(&path, &summary.bytes)?;
            let sealed = Sealed { digest: summary.digest, stat: FileStat::of(&path) };
            (stamp.summary, stamp.deps) = (Some((sealed, summary.interface.digest)), deps);
        }
        self.remember(name, key, stamp).map(|()| object)
    }

    /// Notes that the module with this summary also holds against other summaries than it did.
    pub fn update_deps(&self, name: &str, key: Digest, summary: Digest, deps: SummaryDeps) -> Result<()> {
        let is_same = |stamp: &Stamp| stamp.summary.is_some_and(|(sealed, _)| sealed.digest == summary);
        self.amend(name, key, |old: Stamp| if is_same(&old) { Stamp { deps, ..old } } else { old })
    }
}

impl Cache {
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
}
