//! Path variables, and what a path names.

use std::ops::Range;
use std::path::{Path, PathBuf};

use modc_source::Diagnostic;

use super::Settings;
use super::lexer::error;
use super::libraries::{self, NO_FOLDER};
use super::variables::LIBRARY_VARIABLE;
use crate::library::BasisPart;

pub(super) enum Target {
    Library(BasisPart),
    Description(PathBuf),
    Source(PathBuf),
}

/// The name of a library under `$(SML_LIB)`, and the folder in which it was found.
pub(super) type FoundLibrary = (PathBuf, PathBuf);

impl Settings {
    /// What the path at `span` names, and the library that this is in.
    pub(super) fn resolve(
        &self,
        written: &str,
        span: &Range<usize>,
        exists: &dyn Fn(&Path) -> bool,
    ) -> Result<(Target, Option<FoundLibrary>), Diagnostic> {
        let path = self.variables.expand(written, span)?;
        let given = self.variables.expand(&format!("$({LIBRARY_VARIABLE})"), span).ok();
        let inside = given.as_ref().and_then(|given| path.strip_prefix(given).ok());
        if let Some(part) = libraries::part(&path, inside, exists) {
            return Ok((Target::Library(part), None));
        }
        // `$(SML_LIB)/../x.sml` and `$(SML_LIB)/x.sml` are in no library.
        let is_in_library = |inside: &&Path| inside.iter().count() > 1 && !inside.starts_with("..");
        let mut rest = inside.filter(is_in_library).unwrap_or(Path::new("")).iter();
        let Some(name) = rest.next().map(Path::new) else { return Ok((classify(path, span)?, None)) };
        let folder = libraries::find(name, given.iter().chain(&self.library_folders), exists);
        if name == "basis" && libraries::is_beyond_basis(rest.as_path(), folder.as_deref(), exists) {
            let message = format!("modc's Basis Library has no file `{}`", rest.as_path().display());
            let help = "modc has the public files of `$(SML_LIB)/basis`, such as `basis.mlb`, `mlton.mlb` and \
                        `unsafe.mlb`, but not those that open up the insides of MLton's library";
            return Err(error(span.clone(), message, Some(help)));
        }
        let Some(folder) = folder else {
            let place = match given.filter(|given| given != Path::new(NO_FOLDER)) {
                Some(given) => format!("in {}", given.display()),
                None => "with modc".to_owned(),
            };
            let message = format!("$(SML_LIB)/{} is neither {place} nor with an installed MLton", name.display());
            let help = "install MLton; or clone https://github.com/MLton/mlton, run `make` in that library's folder \
                        under `lib`, and add `--mlb-path-var 'SML_LIB /path/to/mlton/lib'`";
            return Err(error(span.clone(), message, Some(help)));
        };
        let path = folder.iter().chain(rest).collect();
        Ok((classify(path, span)?, Some((name.to_owned(), folder))))
    }
}

fn classify(path: PathBuf, span: &Range<usize>) -> Result<Target, Diagnostic> {
    let is = |extension: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
    if is("mlb") {
        Ok(Target::Description(path))
    } else if super::SOURCE_EXTENSIONS.into_iter().any(is) {
        Ok(Target::Source(path))
    } else {
        let help = match is("cm") {
            true => "modc does not read SML/NJ's `.cm` files; list the sources in an `.mlb` file",
            false => "a file's name ends in .sml, .sig, .fun or .mlb",
        };
        let message = format!("`{}` is neither a source file nor an ML Basis file", path.display());
        Err(error(span.clone(), message, Some(help)))
    }
}

/// How the names of source files end.
pub const SOURCE_EXTENSIONS: [&str; 4] = ["sml", "sig", "fun", "ML"];
