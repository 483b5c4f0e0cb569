//! A generated program and its source files.

use std::path::Path;
use std::{fmt, fs, io};

use crate::code::Code;

const LIBRARY: [&str; 6] = ["Array", "Float", "Int", "List", "String", "Sys"];

/// Displays as all its files, each under its name.
#[derive(Clone, Debug)]
pub struct Program {
    /// Each uses only those before it. The last is `Main`.
    pub(crate) modules: Vec<Module>,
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

impl Source {
    pub fn file_name(&self) -> String {
        format!("{}.mod", self.module.to_lowercase())
    }
}

impl Program {
    /// The modules that `Main` needs, each after its imports.
    pub fn sources(&self) -> Vec<Source> {
        let mut needed = vec!["Main"];
        let mut sources = Vec::new();
        for (position, module) in self.modules.iter().enumerate().rev() {
            if !needed.contains(&module.name.as_str()) {
                continue;
            }
            let body: String = module.decls.iter().map(|decl| format!("{decl}\n")).collect();
            let body = body.replace(&format!("{}.", module.name), "");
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

    /// Writes `main.mod` and its imports.
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        self.sources().iter().try_for_each(|source| fs::write(folder.join(source.file_name()), &source.text))
    }

    pub(crate) fn text_length(&self) -> usize {
        self.sources().iter().map(|source| source.text.len()).sum()
    }

    /// Forgets the modules that `Main` does not need.
    pub(crate) fn prune(&mut self) {
        let sources = self.sources();
        self.modules.retain(|module| sources.iter().any(|source| source.module == module.name));
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sources().iter().try_for_each(|source| writeln!(f, "# {}\n{}", source.file_name(), source.text))
    }
}
