//! What a driver remembers of the user's source files and folders, so that it can stay resident.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::decode::read;
use crate::sync::lock;
use crate::{Result, SourceFile, files};

/// The source files that have been read and the folders that have been searched. Each is read once, and again only
/// after [`Sources::changed`]. Clones share all this, and any thread may use one.
///
/// A command that runs once starts with none. A caller that stays keeps its [`crate::Driver`], watches
/// [`Sources::folders`], passes on what happens there, and calls the driver again.
#[derive(Clone, Debug, Default)]
pub struct Sources(Arc<Mutex<Known>>);

/// Its keys are absolute paths, with the links through which they were reached.
#[derive(Debug, Default)]
struct Known {
    files: FxHashMap<OsString, FoundFile>,
    listings: FxHashMap<OsString, Listing>,
    /// The paths without links of folders, since the last change.
    real_folders: FxHashMap<OsString, PathBuf>,
    /// What an editor has in place of some files, by their paths without links.
    unsaved: FxHashMap<PathBuf, Arc<str>>,
    watched: FxHashSet<OsString>,
    /// The files that were ever asked for, found or not, with and without links.
    wanted: FxHashSet<PathBuf>,
    /// The folders that were ever searched, without links.
    listed: FxHashSet<PathBuf>,
    reads: Vec<PathBuf>,
    /// What was read during a change may be the old contents, and is not kept.
    changes: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct FoundFile {
    pub file: Arc<SourceFile>,
    /// Its path without links.
    pub real: PathBuf,
}

#[derive(Debug)]
struct Listing {
    entries: Entries,
    real: PathBuf,
}

/// Each name in a folder, and whether it leads to a folder.
type Entries = Arc<[(OsString, bool)]>;

impl Sources {
    /// Says that a file or a folder was written, made, removed or renamed. For a folder, that covers all below it.
    pub fn changed(&self, path: &Path) {
        let paths: Vec<_> =
            [std::path::absolute(path).ok(), files::absolute(path).ok()].into_iter().flatten().collect();
        let is_below = |known: &Path| paths.iter().any(|path| known.starts_with(path));
        let lists = |folder: &Path| is_below(folder) || paths.iter().any(|path| path.parent() == Some(folder));
        let known = &mut *lock(&self.0);
        known.files.retain(|route, found| !is_below(route.as_ref()) && !is_below(&found.real));
        known.listings.retain(|route, listing| !lists(route.as_ref()) && !lists(&listing.real));
        known.real_folders.clear();
        known.changes += 1;
    }

    /// Has a file read as this [normalized](crate::normalize_source) text from now on, or without one from the disk again.
    pub fn edit(&self, path: &Path, text: Option<Arc<str>>) {
        let real = self.real_path(path);
        match text {
            Some(text) => lock(&self.0).unsaved.insert(real.clone(), text),
            None => lock(&self.0).unsaved.remove(&real),
        };
        self.changed(&real);
    }

    pub(crate) fn is_unsaved(&self, path: &Path) -> bool {
        let is_empty = lock(&self.0).unsaved.is_empty();
        !is_empty && files::absolute(path).is_ok_and(|route| self.unsaved(&self.real_path(&route)).is_some())
    }

    fn unsaved(&self, real: &Path) -> Option<Arc<str>> {
        lock(&self.0).unsaved.get(real).cloned()
    }

    /// The folders in which a change may matter. Some may not exist yet.
    pub fn folders(&self) -> BTreeSet<PathBuf> {
        lock(&self.0).watched.iter().map(PathBuf::from).collect()
    }

    /// Whether an absolute path is that of a file which a command has asked for, or of a folder or link on the way.
    pub fn matters(&self, path: &Path) -> bool {
        lock(&self.0).wanted.iter().any(|wanted| wanted.starts_with(path))
    }

    /// Whether a command has searched the folder that holds this path.
    pub fn has_listed(&self, path: &Path) -> bool {
        lock(&self.0).listed.contains(files::folder_of(path))
    }

    /// Those of the files in or below `folders` that are no longer as they were found. A caller asks this of the
    /// folders that it has begun to watch only after a command read them.
    pub fn outdated(&self, folders: &[PathBuf]) -> Vec<PathBuf> {
        let known = lock(&self.0);
        let texts: FxHashMap<&Path, &str> = known
            .files
            .iter()
            .flat_map(|(route, it)| [route.as_ref(), &*it.real].map(|at| (at, &*it.file.text)))
            .collect();
        let is_below = |path: &&PathBuf| folders.iter().any(|folder| path.starts_with(folder));
        let differs = |path: &&PathBuf| read(path).ok().as_deref() != texts.get(path.as_path()).copied();
        known.wanted.iter().filter(is_below).filter(differs).cloned().collect()
    }

    /// The source files that were read since the last call, sorted, by the paths that the user knows.
    pub fn take_reads(&self) -> Vec<PathBuf> {
        let mut reads = std::mem::take(&mut lock(&self.0).reads);
        reads.sort();
        reads
    }

    /// The file at the absolute path `route`. `named` has its names, and no text yet.
    pub(crate) fn read(&self, route: &Path, mut named: SourceFile) -> Result<FoundFile> {
        let known = lock(&self.0);
        let (old, changes) = (known.files.get(route.as_os_str()).cloned(), known.changes);
        drop(known);
        if let Some(FoundFile { file, real }) = old {
            if (&file.path, &file.relative, &file.label) == (&named.path, &named.relative, &named.label) {
                return Ok(FoundFile { file, real });
            }
            named.text.clone_from(&file.text);
            return Ok(FoundFile { file: Arc::new(named), real });
        }
        let real = self.real_path(route);
        lock(&self.0).wanted.extend([route.to_owned(), real.clone()]);
        named.text = self.unsaved(&real).map_or_else(|| read(&named.path), |text| Ok(text.to_string()))?;
        let (found, mut known) = (FoundFile { file: Arc::new(named), real }, lock(&self.0));
        // Two threads may have read it at once.
        if known.changes != changes || known.files.insert(route.into(), found.clone()).is_none() {
            known.reads.push(found.file.path.clone());
        }
        Ok(found)
    }

    /// The entries of the folder at an absolute path. One that cannot be read has none.
    pub fn list(&self, folder: &Path) -> Entries {
        let known = &mut *lock(&self.0);
        let real = known.real_folder(folder).to_owned();
        known.listed.insert(real.clone());
        let describe = |entry: fs::DirEntry| {
            let is_folder = |kind: fs::FileType| kind.is_dir() || kind.is_symlink() && entry.path().is_dir();
            (entry.file_name(), entry.file_type().is_ok_and(is_folder))
        };
        let new = known.unsaved.keys().filter(|path| path.parent() == Some(&real) && !path.exists());
        let new = new.filter_map(|path| Some((path.file_name()?.to_owned(), false)));
        let entries = || fs::read_dir(folder).into_iter().flatten().flatten().map(describe).chain(new).collect();
        let listing = || Listing { entries: entries(), real: real.clone() };
        known.listings.entry(folder.into()).or_insert_with(listing).entries.clone()
    }

    /// Like `canonicalize`, which would ask the system about every folder on the way to every file.
    pub fn real_path(&self, route: &Path) -> PathBuf {
        let plain = lock(&self.0).real_folder(files::folder_of(route)).join(route.file_name().unwrap_or_default());
        let Some(target) = plain.is_symlink().then(|| plain.canonicalize().ok()).flatten() else { return plain };
        lock(&self.0).watched.insert(files::folder_of(&target).into());
        target
    }
}

impl Known {
    /// It is watched from here on.
    fn real_folder(&mut self, folder: &Path) -> &Path {
        self.real_folders.entry(folder.into()).or_insert_with(|| {
            let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
            // A link on the way may come to lead elsewhere.
            let links = folder.ancestors().filter(|it| it.is_symlink()).filter_map(Path::parent);
            self.watched.extend(links.chain([real.as_path()]).map(OsString::from));
            real
        })
    }
}
