//! A generated program and its source files.

use std::path::Path;
use std::{fmt, fs, io};

use crate::code::Code;
use crate::recipe::{Dialect, Language, Recipe};
use crate::rule::entries;

const LIBRARY: [&str; 9] = ["Array", "BigInt", "Float", "Int", "Int64", "IO", "List", "String", "Sys"];

/// The helpers of all Standard ML programs, and their file.
pub(crate) const SML_BASE: (&str, &str) = ("base.sml", include_str!("../sml/base.sml"));

/// Displays as all its files, each under its name.
#[derive(Clone, Debug)]
pub struct Program {
    /// Each uses only those before it. The last is `Main`.
    pub(crate) modules: Vec<Module>,
    pub(crate) recipe: Recipe,
}

#[derive(Clone, Debug)]
pub(crate) struct Module {
    pub name: String,
    /// It counts only under a main module in `.mod`, whose imports may be in any language.
    pub language: Language,
    pub is_ready_made: bool,
    /// Whether `Main` imports it even if it uses none of its names.
    pub runs: bool,
    /// In `.mod`, imports are left out, and the module's own constructors may carry its name.
    pub decls: Vec<Code>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub module: String,
    pub text: String,
}

/// A path within a project, and the text there.
pub(crate) type File = (String, String);

impl Module {
    pub fn ready_made((name, source): (&str, &str)) -> Module {
        let decls = entries(source).into_iter().map(Code::from).collect();
        Module { name: name.to_owned(), language: Language::Mod, is_ready_made: true, runs: false, decls }
    }

    pub fn generated(name: &str, decls: Vec<Code>) -> Module {
        Module { name: name.to_owned(), language: Language::Mod, is_ready_made: false, runs: true, decls }
    }

    pub fn body(&self) -> String {
        self.decls.iter().map(|decl| format!("{decl}\n")).collect()
    }
}

impl Source {
    pub fn file_name(&self, language: Language) -> String {
        format!("{}.{}", self.module.to_lowercase(), language.extension())
    }
}

impl Program {
    pub fn language(&self) -> Language {
        self.recipe.dialect.language()
    }

    pub(crate) fn module(&self, name: &str) -> Option<&Module> {
        self.modules.iter().find(|module| module.name == name)
    }

    pub(crate) fn language_of(&self, module: &str) -> Language {
        self.module(module).filter(|_| self.language() == Language::Mod).map_or(self.language(), |it| it.language)
    }

    /// The file of one source. Standard ML that `.mod` imports also has a project, which finds [`SML_BASE`] in `root`.
    pub(crate) fn files_of(&self, source: Source, root: &str) -> Vec<File> {
        let language = self.language_of(&source.module);
        let name = source.file_name(language);
        let project = (language == Language::Sml && self.language() == Language::Mod).then(|| {
            let (_, text) = basis_file(self.recipe.dialect, &[format!("{root}{}", SML_BASE.0), name.clone()]);
            (name.replace(".sml", ".mlb"), text)
        });
        project.into_iter().chain([(name, source.text)]).collect()
    }

    /// The file that belongs to none of its modules.
    pub(crate) fn support(&self) -> Option<File> {
        (self.recipe.dialect == Dialect::Mixed).then(|| (SML_BASE.0.to_owned(), SML_BASE.1.to_owned()))
    }

    fn files(&self) -> Vec<File> {
        let own = self.sources().into_iter().flat_map(|source| self.files_of(source, ""));
        let mut files: Vec<_> = self.support().into_iter().chain(own).collect();
        if self.language() == Language::Sml {
            files.push(basis_file(self.recipe.dialect, &Vec::from_iter(files.iter().map(|(name, _)| name.clone()))));
        }
        files
    }

    /// The modules that `Main` needs, each after its imports.
    pub fn sources(&self) -> Vec<Source> {
        self.sources_ending_with("")
    }

    /// Adds these declarations to the end of `Main`.
    pub(crate) fn sources_ending_with(&self, epilogue: &str) -> Vec<Source> {
        let body = |module: &Module| module.body() + if module.name == "Main" { epilogue } else { "" };
        if self.language() == Language::Sml {
            let sources = self.modules.iter().map(|module| Source { module: module.name.clone(), text: body(module) });
            return sources.filter(|source| !source.text.is_empty()).collect();
        }
        let mut needed = vec!["Main"];
        let mut sources = Vec::new();
        for (position, module) in self.modules.iter().enumerate().rev() {
            if !needed.contains(&module.name.as_str()) {
                continue;
            }
            if module.language != Language::Mod {
                sources.push(Source { module: module.name.clone(), text: module.body() });
                continue;
            }
            let body = body(module).replace(&format!("{}.", module.name), "");
            let earlier = self.modules[..position].iter().map(|m| (m.name.as_str(), m.runs && module.name == "Main"));
            let imports: Vec<&str> = (LIBRARY.map(|name| (name, false)).into_iter().chain(earlier))
                .filter(|(name, always)| *always || body.contains(&format!("{name}.")))
                .map(|(name, _)| name)
                .collect();
            let header: String = imports.iter().map(|name| format!("import {name}\n")).collect();
            needed.extend(imports);
            sources.push(Source { module: module.name.clone(), text: header + &body });
        }
        sources.reverse();
        sources
    }

    /// Writes the main file and those that it needs.
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        write_files(&self.files(), folder)
    }

    pub(crate) fn text_length(&self) -> usize {
        self.sources().iter().map(|source| source.text.len()).sum()
    }

    /// The positions of the modules that have a file.
    pub(crate) fn needed(&self) -> Vec<usize> {
        self.sources().iter().filter_map(|source| self.modules.iter().position(|it| it.name == source.module)).collect()
    }

    /// Forgets the other modules, but for `Main`.
    pub(crate) fn prune(&mut self) {
        let (needed, mut positions) = (self.needed(), 0..);
        self.modules
            .retain(|it| positions.next().is_some_and(|position| needed.contains(&position)) || it.name == "Main");
    }
}

/// The ML Basis file of a project with these lines of sources.
pub(crate) fn basis_file(dialect: Dialect, lines: &[String]) -> File {
    let lines: String = lines.iter().map(|line| format!("  {line}\n")).collect();
    let is_extended = dialect != Dialect::PortableSml;
    let more = if is_extended { "$(SML_LIB)/basis/c-types.mlb\n$(SML_LIB)/basis/mlton.mlb\n" } else { "" };
    let text = format!(
        "$(SML_LIB)/basis/basis.mlb\n{more}ann \"nonexhaustiveMatch ignore\" \"nonexhaustiveBind ignore\" \
         \"redundantMatch ignore\" \"redundantRaise ignore\"\n    \
         \"allowOrPats {is_extended}\" \"allowFFI {is_extended}\" in\n{lines}end\n"
    );
    (Language::Sml.main_file().to_owned(), text)
}

pub(crate) fn write_files(files: &[File], folder: &Path) -> io::Result<()> {
    files.iter().try_for_each(|(name, text)| {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)
    })
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.files().iter().try_for_each(|(name, text)| writeln!(f, "# {name}\n{text}"))
    }
}
