//! Finds summary files by the identity inside them, whatever they are called.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::artifact::SummaryFile;
use crate::graph::identity::fold;
use crate::{Error, Result, files};

/// How many levels below an `-I` folder are searched.
const MAX_DEPTH: usize = 16;

pub struct Catalog {
    beside: PathBuf,
    /// The summary that is about to be replaced.
    own: PathBuf,
    /// The subfolders of each folder that has been read.
    scanned: FxHashMap<PathBuf, Vec<PathBuf>>,
    /// By folded identity, in the order of the search.
    found: FxHashMap<String, Vec<(SmolStr, PathBuf)>>,
    all: Vec<PathBuf>,
    /// Each summary is beside the output and named after its identity, and no folder is listed.
    exact: bool,
}

impl Catalog {
    /// Only the summaries beside the one at `own` whose files have their identities as names.
    pub fn exact(own: &Path) -> Catalog {
        Catalog {
            beside: own.parent().unwrap_or(own).to_owned(),
            own: own.to_owned(),
            scanned: FxHashMap::default(),
            found: FxHashMap::default(),
            all: Vec::new(),
            exact: true,
        }
    }

    /// The summaries beside the one at `own`, and those anywhere under `include`.
    pub fn new(own: &Path, include: &[PathBuf]) -> Catalog {
        let mut catalog = Catalog { exact: false, ..Catalog::exact(own) };
        catalog.scan(&catalog.beside.clone());
        for folder in include {
            let mut level = vec![folder.clone()];
            for _ in 0..MAX_DEPTH {
                level = level.iter().flat_map(|folder| catalog.scan(folder)).collect();
                // A link may lead in a circle, or to the whole disk.
                level.retain(|folder| !folder.is_symlink());
            }
        }
        catalog
    }

    /// Notes the summaries in a folder, and gives its subfolders but for the hidden ones.
    fn scan(&mut self, folder: &Path) -> Vec<PathBuf> {
        if let Some(subfolders) = self.scanned.get(folder) {
            return subfolders.clone();
        }
        let listed = fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
        let mut entries: Vec<_> = listed.into_iter().flatten().flatten().collect();
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        let mut subfolders = Vec::new();
        for entry in entries {
            let path = folder.join(entry.file_name());
            if entry.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && path.is_dir()) {
                subfolders.extend((!entry.file_name().to_string_lossy().starts_with('.')).then_some(path));
            } else if path.extension().is_some_and(|it| it == SummaryFile::EXTENSION)
                && path != self.own
                && path.is_file()
            {
                if let Some(identity) = SummaryFile::peek_identity(&path) {
                    self.found.entry(fold(&identity)).or_default().push((identity, path.clone()));
                }
                self.all.push(path);
            }
        }
        self.scanned.insert(folder.to_owned(), subfolders.clone());
        subfolders
    }

    /// The summary whose identity matches `wanted`. Beside the output, `Geo.Shapes` may also be in a folder `geo`.
    pub fn find(&mut self, wanted: &str) -> Result<Option<(SmolStr, PathBuf)>> {
        self.find_among(wanted, |_| true)
    }

    /// Like [`Catalog::find`], but letter case and underscores count.
    pub fn find_exactly(&mut self, wanted: &str) -> Result<Option<PathBuf>> {
        Ok(self.find_among(wanted, |identity| identity == wanted)?.map(|(_, path)| path))
    }

    fn find_among(&mut self, wanted: &str, accept: impl Fn(&str) -> bool) -> Result<Option<(SmolStr, PathBuf)>> {
        if self.exact {
            let path = self.beside.join(format!("{}.{}", SummaryFile::stem(wanted), SummaryFile::EXTENSION));
            self.all.extend(path.exists().then(|| path.clone()));
            return Ok(SummaryFile::peek_identity(&path).filter(|it| accept(it)).map(|identity| (identity, path)));
        }
        let wanted = fold(wanted);
        let mut folders = vec![self.beside.clone()];
        for part in wanted.rsplit_once('.').into_iter().flat_map(|(parents, _)| parents.split('.')) {
            folders = folders.iter().flat_map(|folder| self.scan(folder)).collect();
            folders.retain(|folder| has_stem(folder, part));
        }
        folders.iter().for_each(|folder| drop(self.scan(folder)));

        let mut found = self.found.get(&wanted).into_iter().flatten().filter(|(identity, _)| accept(identity));
        let Some(first) = found.next() else { return Ok(None) };
        let rival = |other: &&(SmolStr, PathBuf)| {
            other.1.parent() == first.1.parent() && files::read(&other.1).ok() != files::read(&first.1).ok()
        };
        match found.find(rival) {
            None => Ok(Some(first.clone())),
            Some((_, other)) => {
                SummaryFile::read(&first.1).and(SummaryFile::read(other))?;
                Err(Error::with_help(
                    format!("{} and {} are different summaries of {}", first.1.display(), other.display(), first.0),
                    "delete the one that is out of date",
                ))
            }
        }
    }

    /// The identity that ends with `.path`, if just one does.
    pub fn ending_with(&self, path: &str) -> Option<SmolStr> {
        let end = format!(".{}", fold(path));
        let ending = self.found.iter().filter(|(key, _)| key.ends_with(&end));
        let identities: FxHashSet<_> = ending.map(|(_, found)| &found[0].0).collect();
        identities.iter().next().filter(|_| identities.len() == 1).map(|&identity| identity.clone())
    }

    /// Refuses a damaged summary, of those whose files are named `stem` or of all. It may be the one that is missed.
    pub fn check_intact(&self, stem: Option<&str>) -> Result<()> {
        let mut suspects = self.all.iter().filter(|path| stem.is_none_or(|stem| has_stem(path, &fold(stem))));
        suspects.try_for_each(|path| SummaryFile::read(path).map(drop))
    }
}

fn has_stem(path: &Path, folded: &str) -> bool {
    path.file_stem().is_some_and(|stem| fold(&stem.to_string_lossy()) == folded)
}
