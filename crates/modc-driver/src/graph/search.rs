//! Where a project's files are, and which of them an import names.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::identity;
use crate::sources::FoundFile;
use crate::{Error, Options, Result, SourceFile, Sources, files};

/// A folder as the user wrote it, and its absolute path.
pub struct Folder {
    pub given: PathBuf,
    pub real: PathBuf,
}

impl Folder {
    fn open(given: &Path) -> Result<Folder> {
        let real = files::real_folder(if given.as_os_str().is_empty() { Path::new(".") } else { given })?;
        Ok(Folder { given: given.to_owned(), real })
    }
}

/// The folders of a project.
pub struct Layout {
    pub main: Folder,
    pub root: PathBuf,
    pub include: Vec<Folder>,
    pub sources: Sources,
}

impl Layout {
    pub fn new(main_file: &Path, options: &Options) -> Result<Layout> {
        let main = Folder::open(main_file.parent().unwrap_or(main_file))?;
        let root = options.root.as_deref().map_or_else(|| Ok(main.real.clone()), files::real_folder)?;
        // As with other compilers, a folder that is not there is searched in vain.
        let include = options.include.iter().filter_map(|folder| Folder::open(folder).ok()).collect();
        Ok(Layout { main, root, include, sources: options.sources.clone() })
    }

    /// The main file's folder, then each `-I` folder.
    pub fn searched(&self) -> impl Iterator<Item = &Folder> {
        [&self.main].into_iter().chain(&self.include)
    }

    /// The folder from which a file's identity counts: the root, or else the first searched folder that holds it.
    pub fn anchor<'a>(&'a self, file: &'a Path) -> &'a Path {
        let mut folders = [&self.root].into_iter().chain(self.searched().map(|folder| &folder.real));
        folders.find(|folder| file.starts_with(folder)).map_or(files::folder_of(file), PathBuf::as_path)
    }

    /// The path of a file from its anchor.
    pub fn label(&self, file: &Path) -> PathBuf {
        files::relative(file, self.anchor(file))
    }

    /// The path of a file in the user's own words.
    pub fn shown(&self, file: &Path) -> PathBuf {
        let under = |folder: &Folder| Some(folder.given.join(file.strip_prefix(&folder.real).ok()?));
        self.searched().find_map(under).unwrap_or_else(|| file.to_owned())
    }

    /// The source file at an absolute path.
    pub fn read(&self, file: &Path) -> Result<FoundFile> {
        self.sources.read(file, self.source_file(file, String::new()))
    }

    /// The file that the Core in the file at `route` was made from. One that cannot be read has no text.
    pub fn origin(&self, route: &Path, path: &Path) -> Arc<SourceFile> {
        let beside = |file: &Path| file.parent().unwrap_or(file).join(path);
        let SourceFile { path, relative, label, .. } = self.source_file(route, String::new());
        let shown = |file: &str| beside(file.as_ref()).display().to_string();
        let named = || SourceFile::new(beside(&path), shown(&relative), shown(&label), String::new());
        let found = beside(route).is_file().then(|| self.sources.read(&beside(route), named()).ok()).flatten();
        found.map_or_else(|| Arc::new(named()), |found| found.file)
    }

    pub fn source_file(&self, file: &Path, text: String) -> SourceFile {
        let (relative, label) = (files::relative(file, &self.main.real), self.label(file));
        SourceFile::new(self.shown(file), relative.display().to_string(), label.display().to_string(), text)
    }
}

/// Finds files by folded name. Each folder is listed once.
#[derive(Default)]
pub struct Search {
    listings: FxHashMap<OsString, Listing>,
}

/// A folder's entries, by folded name and by whether they are folders.
type Listing = FxHashMap<(String, bool), Vec<OsString>>;

impl Search {
    /// The file under `folder` that the import `path` names, if there is one.
    pub fn find(
        &mut self,
        folder: &Path,
        path: &[SmolStr],
        extension: &str,
        layout: &Layout,
    ) -> Result<Option<PathBuf>> {
        let mut found = folder.to_owned();
        for (index, name) in path.iter().enumerate() {
            let last = index + 1 == path.len();
            let key = identity::fold(&if last { format!("{name}.{extension}") } else { name.to_string() });
            let names = self.listing(&found, layout).get(&(key, !last)).into_iter().flatten();
            let mut matches: Vec<_> = names.map(|name| found.join(name)).collect();
            matches.sort();
            found = match &matches[..] {
                [] => return Ok(None),
                [only] => only.clone(),
                [first, second, ..] => {
                    let (first, second) = (layout.shown(first), layout.shown(second));
                    return Err(Error::with_help(
                        format!("`{name}` is ambiguous: it matches {} and {}", first.display(), second.display()),
                        "names match whatever their letter case and underscores, so rename one of them",
                    ));
                }
            };
        }
        Ok(Some(found))
    }

    /// The names of the modules whose files are in `folder`.
    pub fn modules_in(&mut self, folder: &Path, extensions: &[&str], layout: &Layout) -> Vec<String> {
        let files = self.listing(folder, layout).values().flatten().map(Path::new);
        files.filter(|file| files::has_extension(file, extensions)).map(identity::of_path).collect()
    }

    fn listing(&mut self, folder: &Path, layout: &Layout) -> &Listing {
        self.listings.entry(folder.into()).or_insert_with(|| {
            let mut listing = Listing::default();
            for (name, is_folder) in layout.sources.list(folder).iter() {
                listing.entry((identity::fold(&name.to_string_lossy()), *is_folder)).or_default().push(name.clone());
            }
            listing
        })
    }
}
