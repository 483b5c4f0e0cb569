//! Gathers what a program's modules define for C, and writes the header that declares it.

use std::collections::BTreeMap;
use std::path::Path;

use modc_ir::Export;
use modc_link::Exports;

use crate::{Driver, Error, Result, files};

impl Driver<'_> {
    /// Checks the program whose main module is in `file`, and writes its header without compiling anything.
    pub fn check_and_write_header(&self, file: &Path) -> Result<()> {
        let graph = self.graph(file)?;
        self.check_outputs(None, graph.files())?;
        let (program, _) = self.lower_graph(&graph)?;
        let exports = program
            .modules
            .iter()
            .flat_map(|module| module.core.exports_to_c().map(|export| (export, module.source.label.as_str())));
        self.write_header(&self.merge_exports(exports)?, file)
    }

    /// Takes each export with the source file that has it, and gives one for each name, sorted.
    pub(crate) fn merge_exports<'e>(&self, all: impl Iterator<Item = (&'e Export, &'e str)>) -> Result<Vec<Export>> {
        let taken: Vec<_> = self.options.libraries.product.iter().flat_map(|library| library.functions()).collect();
        let mut by_name = BTreeMap::new();
        for (export @ Export { name, .. }, source) in all {
            if taken.iter().any(|it| it == name) {
                let message = format!("{source} exports `{name}`, but the library has such a function of its own");
                return Err(Error::with_help(message, "rename the export, or give `--library-name`"));
            }
            let (first, other) = *by_name.entry(name).or_insert((export, source));
            // A variable is a word, whatever is kept there.
            if first != export && (first.params.is_some() || export.params.is_some()) {
                let whom =
                    if other == source { format!("{source} exports") } else { format!("{other} and {source} export") };
                let message = format!("{whom} `{name}` with two different types or scopes");
                return Err(Error::with_help(message, "C has one declaration for each name"));
            }
        }
        Ok(by_name.into_values().map(|(export, _)| export.clone()).collect())
    }

    /// Does so if one is wanted. A header that comes out the same keeps its time, so C files need not be compiled again.
    pub(crate) fn write_header(&self, all: &[Export], main: &Path) -> Result<()> {
        let libraries = &self.options.libraries;
        let Some(path) = &libraries.header else { return Ok(()) };
        let is_ml = !files::has_extension(main, &[self.frontend.extension(), modc_text::EXTENSION]);
        let text = Exports { library: libraries.product.as_ref(), all }.header(path, is_ml);
        if files::read(path).is_ok_and(|old| old == text.as_bytes()) {
            Ok(())
        } else {
            files::write(path, text.as_bytes())
        }
    }
}
