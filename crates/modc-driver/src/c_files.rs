//! The C files that are linked into a program.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_bytes::ByteBuf;

use crate::digest::Digest;
use crate::store::Store;
use crate::{Error, Libraries, Result, files};

/// The objects and archives for the linker. Those of source files are made in `scratch`.
pub fn objects(libraries: &Libraries, scratch: &Path, store: &Store) -> Result<Vec<PathBuf>> {
    let object = |(index, file): (usize, &PathBuf)| match modc_link::is_source(file) {
        true => compile(file, libraries, &scratch.join(index.to_string()), store),
        false => Ok(Path::new(".").join(file)),
    };
    libraries.files.par_iter().enumerate().map(object).collect()
}

/// Puts the object of a C file in a new folder. It comes from the cache unless the file or a header has changed.
fn compile(source: &Path, libraries: &Libraries, folder: &Path, store: &Store) -> Result<PathBuf> {
    let object = folder.join(source.file_name().unwrap_or_default()).with_extension("o");
    fs::create_dir(folder).map_err(|cause| Error::io("create", folder, &cause))?;
    files::write(&folder.join("ml-types.h"), modc_link::TYPES_HEADER.as_bytes())?;
    let text = (files::read(source)?, libraries.preprocess(source, folder)?);
    let (name, key) =
        (format!("{}-c", Digest::of(source)), Digest::of((text, libraries.c_compiler(), &libraries.c_options)));
    match store.recall::<ByteBuf>(&name, key) {
        Some(bytes) => files::write(&object, &bytes)?,
        None => {
            libraries.compile(source, folder, &object)?;
            store.remember(&name, key, ByteBuf::from(files::read(&object)?))?;
        }
    }
    Ok(object)
}
