//! The text that names files: ML Basis files, and the imports of `.mod`.

use std::ops::Range;
use std::path::Path;

use modc_driver::{Link, LinkTarget, has_extension};
use modc_front_sml::library::BasisPart;
use modc_front_sml::{Namespace, Project};
use modc_ir::index::{Completion, FileSpan, Index, Kind, Mention, Symbol};

use super::file::{File, Language};
use super::languages::ProgramQuery;
use super::text::Shift;
use crate::language::sml_names;

const BASIS_FOLDER: &str = "$(SML_LIB)/basis/";
const MODULES: [(Namespace, &str, Kind); 3] = [
    (Namespace::Structure, "structure", Kind::Module),
    (Namespace::Signature, "signature", Kind::Signature),
    (Namespace::Functor, "functor", Kind::Functor),
];
/// How many of a file's declarations are shown.
const MOST_SHOWN: usize = 40;

fn completion(name: &str, kind: Kind) -> Completion {
    Completion { name: name.into(), kind, detail: None }
}

impl ProgramQuery<'_, '_> {
    /// Each with its place in the editor's text, which is ahead of the snapshot while it has a syntax error.
    fn links(&self, file: &File) -> Vec<(Range<usize>, LinkTarget)> {
        let own = self.snapshot.descriptions.iter().filter(|(it, _)| it.identity == file.identity);
        let shift = Shift::new(&file.source.text, &file.text.text);
        let moved = |Link { span, target }: &Link| {
            let span = shift.apply(span.start)?..shift.apply(span.end.checked_sub(1)?)? + 1;
            file.text.text.get(span.clone()).map(|_| (span, target.clone()))
        };
        let mut links: Vec<_> = own.flat_map(|(_, links)| links).filter_map(moved).collect();
        links.sort_by_key(|(span, _)| span.start);
        links
    }

    pub fn index_description(&mut self, file: &File) -> Index {
        let (mut index, snapshot) = (Index::default(), self.snapshot.clone());
        let Some(project) = snapshot.view(self.files.driver).map(sml_names::Files) else { return index };
        for (span, target) in self.links(file) {
            let (definition, kind) = match target {
                LinkTarget::File(file) => (Some(FileSpan { file, span: 0..0 }), Kind::File),
                LinkTarget::Name(file, name) => {
                    let Some((space, _, kind)) = MODULES.into_iter().find(|it| it.0 as u8 == name.space) else {
                        continue;
                    };
                    (self.program.indexes.sml.export(&project, &file, space, &name.text), kind)
                }
            };
            let name = file.text.text[span.clone()].into();
            index.symbols.push(Symbol { name, kind, span: span.clone(), extent: span.clone(), children: Vec::new() });
            index.mentions.push(Mention { span, definition, specification: None });
        }
        index
    }

    /// Whether an ML Basis file gives a module another name.
    pub fn is_renamed(&mut self, module: &FileSpan) -> bool {
        let snapshot = self.snapshot.clone();
        let files: Vec<File> = snapshot.descriptions.iter().filter_map(|(it, _)| self.file(&it.identity)).collect();
        files.iter().filter(|file| file.text.text.contains('=')).any(|file| {
            let renames = |it: &Mention| file.text.text[..it.span.start].trim_end().ends_with('=');
            self.index_description(file).mentions.iter().any(|it| it.target() == Some(module) && renames(it))
        })
    }

    /// What a listed file declares, or the declaration of a module that is passed on.
    pub fn describe_link(&mut self, file: &File, offset: usize) -> Option<(Range<usize>, String)> {
        let mention = self.index_description(file).mention_at(offset)?.clone();
        let place = mention.definition?;
        let target = self.file(&place.file).filter(|it| it.language == Language::Sml)?;
        if !place.span.is_empty() {
            return Some((mention.span, self.describe(&target, place.span.start)?.1));
        }
        let line = |symbol: &Symbol| match symbol.kind {
            Kind::Type => format!("type {}", symbol.name),
            Kind::Exception => format!("exception {}", symbol.name),
            kind => format!("{} {}", MODULES.iter().find(|it| it.2 == kind).map_or("val", |it| it.1), symbol.name),
        };
        let lines: Vec<_> = self.index(&target).symbols.iter().take(MOST_SHOWN).map(line).collect();
        (!lines.is_empty()).then(|| (mention.span, lines.join("\n")))
    }

    pub fn complete_description(&self, file: &File, offset: usize) -> Vec<Completion> {
        let mut words = file.text.text[..offset].rsplit(|c: char| c.is_whitespace() || c == '"');
        let typed = words.next().unwrap_or_default();
        let mut before = words.filter(|word| !word.is_empty());
        // In `structure A = B and C` the keyword is an odd number of words back.
        let keyword = before.by_ref().step_by(2).find(|word| !matches!(*word, "=" | "and"));
        if let Some((namespace, _, kind)) = MODULES.into_iter().find(|it| Some(it.1) == keyword) {
            let interfaces = self.view().map(|view| sml_names::Files(view).interfaces()).unwrap_or_default();
            let exports = interfaces.iter().flat_map(|it| it.exports()).filter(|it| it.namespace == namespace);
            return exports.map(|export| completion(&export.name, kind)).collect();
        }
        let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
        if folder == BASIS_FOLDER {
            let files = BasisPart::all().map(BasisPart::file).filter(|file| !file.contains('/'));
            return files.map(|file| completion(file, Kind::File)).collect();
        }
        let is_listable = |path: &Path| Language::of(path) != Language::Mod;
        let mut found = self.entries_beside(file, folder, is_listable);
        found.extend(folder.is_empty().then(|| completion(&format!("{BASIS_FOLDER}basis.mlb"), Kind::File)));
        found
    }

    /// The modules of the library and those beside the file, if the cursor is on the first name after `import`.
    pub fn complete_import(&self, file: &File, offset: usize) -> Option<Vec<Completion>> {
        let typed = file.text.text[file.text.line_start(offset)..offset].strip_prefix("import ")?.trim_start();
        if typed.contains([' ', '.']) {
            return Some(Vec::new());
        }
        let beside = self.entries_beside(file, "", |path| has_extension(path, &["mod"]));
        let beside =
            beside.iter().map(|it| modc_driver::module_name(it.name.trim_end_matches(".mod").trim_end_matches('/')));
        let library = modc_front_mod::LIBRARY.iter().map(|(name, _)| name.to_string());
        Some(beside.chain(library).map(|name| completion(&name, Kind::Module)).collect())
    }

    /// The other files that are `wanted` in a folder, which counts from the file's, and its folders with a slash.
    fn entries_beside(&self, file: &File, folder: &str, wanted: impl Fn(&Path) -> bool) -> Vec<Completion> {
        let own = self.files.path(&file.source);
        let folder = own.with_file_name(folder);
        let entry = |(name, is_folder): &(std::ffi::OsString, bool)| {
            let (text, path) = (name.to_str().filter(|name| !name.starts_with('.'))?, folder.join(name));
            let name = if *is_folder { format!("{text}/") } else { text.to_owned() };
            (*is_folder || wanted(&path) && path != own).then(|| completion(&name, Kind::File))
        };
        self.files.driver.sources().list(&folder).iter().filter_map(entry).collect()
    }
}
