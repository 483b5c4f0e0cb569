//! A generated program and its source files.

use std::path::Path;
use std::{fmt, fs, io};

use crate::code::Code;
use crate::layers::Language;

const LIBRARY: [&str; 6] = ["Array", "Float", "Int", "List", "String", "Sys"];

/// Displays as all its files, each under its name.
#[derive(Clone, Debug)]
pub struct Program {
    /// Each uses only those before it. The last is `Main`.
    pub(crate) modules: Vec<Module>,
    pub(crate) dialect: Dialect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Mod,
    /// Standard ML that Poly/ML can run.
    PortableSml,
    /// Standard ML with or-patterns, numbers of every size, pointers, and MLton's structures.
    ExtendedSml,
}

#[derive(Clone, Debug)]
pub(crate) struct Module {
    pub name: String,
    /// Whether `Main` imports it even if it uses none of its names.
    pub runs: bool,
    /// Imports are left out, and the module's own constructors may carry its name.
    pub decls: Vec<Code>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub module: String,
    pub text: String,
}

impl Module {
    fn body(&self) -> String {
        self.decls.iter().map(|decl| format!("{decl}\n")).collect()
    }
}

impl Source {
    pub fn file_name(&self) -> String {
        format!("{}.mod", self.module.to_lowercase())
    }
}

impl Program {
    pub fn language(&self) -> Language {
        if self.dialect == Dialect::Mod { Language::Mod } else { Language::Sml }
    }

    /// The name and text of each file.
    pub(crate) fn files(&self) -> Vec<(String, String)> {
        if self.dialect == Dialect::Mod {
            return self.sources().into_iter().map(|source| (source.file_name(), source.text)).collect();
        }
        let written = self.modules.iter().filter(|module| !module.decls.is_empty());
        let mut files: Vec<_> = written.map(|it| (format!("{}.sml", it.name.to_lowercase()), it.body())).collect();
        let names: String = files.iter().map(|(name, _)| format!("  {name}\n")).collect();
        let is_extended = self.dialect == Dialect::ExtendedSml;
        let more = if is_extended { "$(SML_LIB)/basis/c-types.mlb\n$(SML_LIB)/basis/mlton.mlb\n" } else { "" };
        let project = format!(
            "$(SML_LIB)/basis/basis.mlb\n{more}ann \"nonexhaustiveMatch ignore\" \"nonexhaustiveBind ignore\" \
             \"redundantMatch ignore\" \"allowOrPats {is_extended}\" \"allowFFI {is_extended}\" in\n{names}end\n"
        );
        files.push((Language::Sml.main_file().to_owned(), project));
        files
    }

    /// The modules of a `.mod` program that `Main` needs, each after its imports.
    pub fn sources(&self) -> Vec<Source> {
        let mut needed = vec!["Main"];
        let mut sources = Vec::new();
        for (position, module) in self.modules.iter().enumerate().rev() {
            if !needed.contains(&module.name.as_str()) {
                continue;
            }
            let body = module.body().replace(&format!("{}.", module.name), "");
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
        fs::create_dir_all(folder)?;
        self.files().iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))
    }

    pub(crate) fn text_length(&self) -> usize {
        self.files().iter().map(|(_, text)| text.len()).sum()
    }

    /// The positions of the modules that have a file.
    pub(crate) fn needed(&self) -> Vec<usize> {
        let files = self.files();
        let sources = files.iter().filter_map(|(name, _)| name.strip_suffix(".mod").or(name.strip_suffix(".sml")));
        sources.filter_map(|stem| self.modules.iter().position(|it| it.name.eq_ignore_ascii_case(stem))).collect()
    }

    /// Forgets the other modules.
    pub(crate) fn prune(&mut self) {
        self.modules = self.needed().into_iter().map(|position| self.modules[position].clone()).collect();
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.files().iter().try_for_each(|(name, text)| writeln!(f, "# {name}\n{text}"))
    }
}
