//! Checks the files that a command will write, before it does any work.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::files::{absolute, folder_of, has_extension};
use crate::{Driver, Error, Result};

impl Driver<'_> {
    /// Refuses to go on if one of `outputs`, or of the caller's own, is a source, one of `inputs` or another output.
    pub fn check_outputs<'a>(
        &'a self,
        outputs: impl IntoIterator<Item = &'a Path>,
        inputs: impl Iterator<Item = &'a Path> + Clone,
    ) -> Result<()> {
        let outputs: Vec<&Path> =
            outputs.into_iter().chain(self.options.other_outputs.iter().map(PathBuf::as_path)).collect();
        let inputs: Vec<_> = inputs.chain(self.options.other_inputs.iter().map(PathBuf::as_path)).collect();
        let extensions = [self.project_extensions(), vec![self.frontend.extension(), modc_text::EXTENSION]].concat();
        for (index, &output) in outputs.iter().enumerate() {
            check_output(output, &extensions, &inputs, &outputs[..index])?;
        }
        Ok(())
    }
}

/// Refuses an output that is a source file, is one of `inputs` or of the `earlier` outputs under any name, or cannot be
/// made.
fn check_output(output: &Path, extensions: &[&str], inputs: &[&Path], earlier: &[&Path]) -> Result<()> {
    let refuse = |reason: &str| {
        Err(Error::with_help(format!("cannot write {}: {reason}", output.display()), "choose another output"))
    };
    if has_extension(output, extensions) || output.canonicalize().is_ok_and(|target| has_extension(&target, extensions))
    {
        return refuse("that would overwrite a source file");
    }
    let same = |a: &fs::Metadata, b: &fs::Metadata| (a.dev(), a.ino()) == (b.dev(), b.ino());
    match fs::metadata(output) {
        Ok(old) if old.is_dir() => refuse("it is a folder"),
        Ok(old) if inputs.par_iter().any(|input| fs::metadata(input).is_ok_and(|input| same(&input, &old))) => {
            refuse("that would overwrite an input")
        }
        // A device such as `/dev/null` can take any number of outputs.
        Ok(old) if !old.is_file() => Ok(()),
        Err(_) if !folder_of(output).is_dir() => Err(Error::with_help(
            format!("cannot write {}: its folder does not exist", output.display()),
            "make that folder first",
        )),
        _ if earlier.iter().any(|&other| real_path(other) == real_path(output)) => {
            refuse("that would overwrite another output")
        }
        _ => Ok(()),
    }
}

/// The path without links, of a file that need not exist yet.
fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| absolute(path)).unwrap_or_else(|_| path.to_owned())
}
