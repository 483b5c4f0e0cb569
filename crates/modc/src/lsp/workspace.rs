//! The open documents and their programs. Every path here is absolute and without links.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{TextDocumentContentChangeEvent, Uri};
use modc_driver::{Driver, Error, Message, Result, Snapshot, SnapshotFile, SourceFile, normalize_source};
use modc_front_mod::index::Members;
use modc_front_sml::{Indexer, mlb};
use smol_str::SmolStr;

use super::file::Language;
use super::flows::DryRuns;
use super::programs;
use super::text::{Text, path_of, uri_of};

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: Rc<Text>,
    pub is_saved: bool,
    /// The main file of its program. It is looked for again when that no longer has the document.
    main: Option<PathBuf>,
}

#[derive(Default)]
pub struct OpenProgram {
    pub snapshot: Option<Rc<Snapshot>>,
    /// The documents that have changed since that. It is `None` if any file may have.
    edited: Option<BTreeSet<PathBuf>>,
    /// Whether it has been checked as a whole since the last change. The next two are from the last time that it was.
    pub is_diagnosed: bool,
    pub messages: Vec<Message>,
    /// A hash of all its texts.
    pub fingerprint: u64,
    /// The identity of each of its files, and of each copy of the library's that the editor has been sent to.
    pub members: HashMap<PathBuf, SmolStr>,
    pub copies: HashMap<PathBuf, SmolStr>,
    pub indexes: Indexes,
    pub dry_runs: DryRuns,
}

/// The texts of files, and the names by which the editor knows them.
pub struct Files<'a> {
    pub driver: &'a Driver<'a>,
    pub documents: BTreeMap<PathBuf, Document>,
    /// Where the library's files are written, so that an editor can open them.
    library_folder: PathBuf,
}

pub struct Workspace<'a> {
    pub files: Files<'a>,
    /// By their main files.
    pub programs: BTreeMap<PathBuf, OpenProgram>,
    pub folders: Vec<PathBuf>,
    /// The one that the user has named.
    pub preferred: Option<PathBuf>,
}

impl Files<'_> {
    pub fn path_of(&self, uri: &Uri) -> Option<PathBuf> {
        Some(self.driver.sources().real_path(&path_of(uri)?))
    }

    /// For a file that is part of the compiler, that of its copy.
    pub fn path(&self, source: &SourceFile) -> PathBuf {
        if !source.is_embedded {
            let route = std::path::absolute(&source.path).unwrap_or_else(|_| source.path.clone());
            return self.driver.sources().real_path(&route);
        }
        let version = hash(&source.text);
        self.library_folder.join(format!("{version:016x}")).join(source.label.replace(['<', '>'], ""))
    }

    pub fn is_copy(&self, path: &Path) -> bool {
        path.starts_with(&self.library_folder)
    }

    /// It writes the copy of a file that needs one.
    pub fn uri(&self, source: &SourceFile) -> Option<Uri> {
        let path = self.path(source);
        if self.is_copy(&path) && fs::read(&path).ok().is_none_or(|old| old != source.text.as_bytes()) {
            let _ = fs::remove_file(&path);
            fs::create_dir_all(path.parent()?).and_then(|()| fs::write(&path, &source.text)).ok()?;
            fs::set_permissions(&path, fs::Permissions::from_mode(0o444)).ok()?;
        }
        self.uri_at(&path)
    }

    pub fn uri_at(&self, path: &Path) -> Option<Uri> {
        self.documents.get(path).map(|document| document.uri.clone()).or_else(|| uri_of(path))
    }

    /// What the editor has of a file, which may be newer than `source`.
    pub fn text(&self, source: &SourceFile) -> Rc<Text> {
        self.documents.get(&self.path(source)).map_or_else(|| Rc::new(Text::new(&source.text)), |it| it.text.clone())
    }
}

impl<'a> Workspace<'a> {
    pub fn new(driver: &'a Driver<'a>, user_cache: Option<PathBuf>) -> Workspace<'a> {
        let cache = user_cache.and_then(|cache| fs::create_dir_all(&cache).and_then(|()| cache.canonicalize()).ok());
        let library_folder =
            cache.unwrap_or_else(|| std::env::temp_dir().join(format!("modc-{}", std::process::id()))).join("library");
        let files = Files { driver, documents: BTreeMap::new(), library_folder };
        Workspace { files, programs: BTreeMap::new(), folders: Vec::new(), preferred: None }
    }

    pub fn open(&mut self, uri: Uri, version: i32, text: String) {
        let Some(path) = self.files.path_of(&uri) else { return };
        let text = Rc::new(Text::new(&normalize_source(text)));
        let is_saved = modc_driver::read_source(&path).is_ok_and(|saved| *saved == *text.text);
        self.files.driver.sources().edit(&path, Some(text.text.clone()));
        self.files.documents.insert(path, Document { uri, version, text, is_saved, main: None });
        self.reread();
    }

    pub fn change(&mut self, uri: &Uri, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(path) = self.files.path_of(uri) else { return };
        let Some(document) = self.files.documents.get_mut(&path) else { return };
        for TextDocumentContentChangeEvent { range, text: new, .. } in changes {
            let old = &document.text;
            let (start, end) = range.map_or((0, old.text.len()), |it| (old.offset(it.start), old.offset(it.end)));
            let text = [&old.text[..start], &new, &old.text[end.max(start)..]].concat();
            document.text = Rc::new(Text::new(&normalize_source(text)));
        }
        (document.version, document.is_saved) = (version, false);
        self.files.driver.sources().edit(&path, Some(document.text.text.clone()));
        self.note_edit(&path);
    }

    pub fn save(&mut self, uri: &Uri) {
        let document = self.files.path_of(uri).and_then(|path| self.files.documents.get_mut(&path));
        document.into_iter().for_each(|document| document.is_saved = true);
        self.reread();
    }

    pub fn close(&mut self, uri: &Uri) {
        let Some(path) = self.files.path_of(uri) else { return };
        self.files.documents.remove(&path);
        self.files.driver.sources().edit(&path, None);
        self.reread();
    }

    fn note_edit(&mut self, path: &Path) {
        for program in self.programs.values_mut().filter(|it| it.members.contains_key(path) || !it.is_diagnosed) {
            program.is_diagnosed = false;
            program.edited.iter_mut().for_each(|edited| _ = edited.insert(path.to_owned()));
        }
        // A description may now list other files, and a module import others.
        if Language::of(path) != Language::Sml {
            self.forget_lone_files(Some(path));
        }
    }

    /// Forgets what was read from the disk, since not every editor says what changes there.
    pub fn reread(&mut self) {
        self.files.driver.sources().changed(Path::new("/"));
        for program in self.programs.values_mut() {
            (program.edited, program.is_diagnosed) = (None, false);
        }
        self.forget_lone_files(None);
    }

    fn forget_lone_files(&mut self, except: Option<&Path>) {
        let lone = self.files.documents.iter_mut().filter(|(path, document)| document.main.as_ref() == Some(path));
        lone.filter(|(path, _)| except != Some(path)).for_each(|(_, document)| document.main = None);
    }

    /// The main file of a document's program. A copy of the library's file has one only while a program has that file.
    pub fn main_of(&mut self, path: &Path) -> Option<PathBuf> {
        if self.files.is_copy(path) {
            return self.programs.iter().find(|(_, it)| it.copies.contains_key(path)).map(|(main, _)| main.clone());
        } else if let Some(main) = self.files.documents.get(path).and_then(|document| document.main.clone()) {
            return Some(main);
        }
        let driver = self.files.driver;
        let has_it = |main: &&PathBuf| driver.files_of(main).is_ok_and(|files| files.iter().any(|file| file == path));
        let known = self.programs.iter().filter(|(main, it)| *main != path && it.members.contains_key(path));
        let main = self.preferred.iter().chain(known.map(|(main, _)| main)).find(has_it).cloned();
        let main = main.unwrap_or_else(|| programs::main_of(driver, path, &self.folders));
        self.files.documents.get_mut(path).into_iter().for_each(|document| document.main = Some(main.clone()));
        self.programs.entry(main.clone()).or_default();
        Some(main)
    }

    /// Gives each document a program, and drops the programs that have none.
    pub fn settle(&mut self) {
        let paths: Vec<_> = self.files.documents.keys().cloned().collect();
        let mains: BTreeSet<_> = paths.iter().filter_map(|path| self.main_of(path)).collect();
        self.programs.retain(|main, _| mains.contains(main));
    }

    /// Whether some document has lost its program.
    pub fn has_strays(&self) -> bool {
        self.files.documents.iter().any(|(path, document)| document.main.is_none() && !self.files.is_copy(path))
    }

    /// Leaves a program that cannot be read alone until the next change. Its documents may find another.
    pub fn abandon(&mut self, main: &Path) {
        if let Some(program) = self.programs.get_mut(main) {
            (program.messages, program.is_diagnosed) = (Vec::new(), true);
        }
        let own = self.files.documents.values_mut().filter(|document| document.main.as_deref() == Some(main));
        own.for_each(|document| document.main = None);
    }

    /// Brings a program's snapshot up to date. For questions about the `last` file, later ones need not be checked, and
    /// neither need that one.
    pub fn refresh(&mut self, main: &Path, last: Option<&Path>) -> Result<()> {
        let (driver, program) = (self.files.driver, self.programs.get_mut(main).ok_or(Error::Cancelled)?);
        let has =
            |last: &Path| program.snapshot.iter().flat_map(|it| &it.files).any(|it| it.real.as_deref() == Some(last));
        let serves = program.edited.as_ref().zip(last).is_some_and(|(edited, last)| {
            has(last) && edited.iter().all(|it| it == last && Language::of(last) == Language::Sml)
        });
        if program.is_diagnosed || serves {
            return Ok(());
        }
        let mut snapshot = driver.snapshot(main, last)?;
        let messages = std::mem::take(&mut snapshot.messages);
        // While a description is half typed, its files stay as they were.
        let is_unreadable = |(file, _): &(SnapshotFile, _)| !mlb::is_well_formed(&file.source.text);
        if program.snapshot.is_none()
            || !messages.iter().any(Message::is_error)
            || !snapshot.descriptions.iter().any(is_unreadable)
        {
            program.install(snapshot, last.is_none());
        }
        program.edited = Some(BTreeSet::new());
        if last.is_none() {
            (program.messages, program.is_diagnosed) = (messages, true);
            let lost = self.files.documents.iter_mut().filter(|(path, _)| !program.members.contains_key(*path));
            lost.filter(|(_, it)| it.main.as_deref() == Some(main)).for_each(|(_, document)| document.main = None);
        }
        Ok(())
    }
}

/// The descriptions, and then the other files in order.
pub fn all_files(snapshot: &Snapshot) -> impl DoubleEndedIterator<Item = &SnapshotFile> {
    snapshot.descriptions.iter().map(|(file, _)| file).chain(&snapshot.files)
}

impl OpenProgram {
    fn install(&mut self, snapshot: Snapshot, is_whole: bool) {
        let old: Vec<_> = self.snapshot.iter().flat_map(|it| all_files(it)).collect();
        let is_same =
            |(a, b): &(&&SnapshotFile, &SnapshotFile)| a.identity == b.identity && a.source.text == b.source.text;
        let same = old.iter().zip(all_files(&snapshot)).take_while(is_same).count();
        // A file sees only those before it.
        self.indexes.renew(&snapshot, old[same..].iter().map(|file| file.identity.as_str()).collect());
        if is_whole {
            let texts: Vec<_> = all_files(&snapshot).map(|file| (&file.identity, &file.source.text)).collect();
            self.fingerprint = hash(texts);
            self.members.clear();
        }
        self.members.extend(all_files(&snapshot).rev().filter_map(|it| Some((it.real.clone()?, it.identity.clone()))));
        self.snapshot = Some(Rc::new(snapshot));
    }

    pub fn has_errors(&self) -> bool {
        self.messages.iter().any(Message::is_error)
    }
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// What has been read of a program's files, and still holds.
#[derive(Default)]
pub struct Indexes {
    pub sml: Indexer,
    pub(super) members: HashMap<SmolStr, Members>,
    /// Where each file is among [all](all_files) of the snapshot.
    pub(super) positions: HashMap<SmolStr, usize>,
}

impl Indexes {
    pub fn renew(&mut self, snapshot: &Snapshot, stale: HashSet<&str>) {
        self.sml.retain(|file| !stale.contains(file));
        self.members.retain(|file, _| !stale.contains(file.as_str()));
        self.positions = all_files(snapshot).map(|file| file.identity.clone()).zip(0..).collect();
    }
}
