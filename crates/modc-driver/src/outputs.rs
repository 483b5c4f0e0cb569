//! Checks the files that a command will write, before it does any work.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::files::{folder_of, has_extension};
use crate::{Driver, Error, Result};

impl Driver<'_> {
    /// Refuses to go on if one of `outputs`, or of the caller's own, is a source or one of `inputs`.
    pub(crate) fn check_outputs<'a>(
        &'a self,
        outputs: impl IntoIterator<Item = &'a Path>,
        inputs: impl Iterator<Item = &'a Path> + Clone,
    ) -> Result<()> {
        let mut outputs = outputs.into_iter().chain(self.options.other_outputs.iter().map(PathBuf::as_path));
        let inputs = inputs.chain(self.options.other_inputs.iter().map(PathBuf::as_path));
        let extensions = [self.projects.extensions(), vec![self.frontend.extension()]].concat();
        outputs.try_for_each(|output| check_output(output, &extensions, inputs.clone()))
    }
}

/// Refuses an output that is a source file, is one of `inputs` under any name, or cannot be made.
fn check_output<'a>(output: &Path, extensions: &[&str], inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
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
        Ok(old) if inputs.into_iter().filter_map(|input| fs::metadata(input).ok()).any(|input| same(&input, &old)) => {
            refuse("that would overwrite an input")
        }
        Err(_) if !folder_of(output).is_dir() => refuse("its folder does not exist"),
        _ => Ok(()),
    }
}
