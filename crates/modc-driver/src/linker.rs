//! From a program's objects to its executable.
//!
//! One more object starts the modules in order. All are merged into one, which `modc-link` gives to the C compiler.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use modc_low::{CallCounts, Claim, MAIN_SYMBOL};
use rayon::prelude::*;
use smol_str::SmolStr;

use crate::artifact::{Header, Object};
use crate::cache::{self, Cache, Store};
use crate::digest::Digest;
use crate::pipeline::{Findings, Places};
use crate::{Driver, Error, Flags, Libraries, Result, Target, calls, files};

impl Driver<'_> {
    /// The object that starts `modules` in order.
    pub(crate) fn startup(&self, modules: &[SmolStr], store: &Store) -> Result<Object> {
        let (name, key) = (format!("{}-startup", modules[modules.len() - 1]), Digest::of(modules));
        if let Some(entry) = store.load(&name, key) {
            return Ok(entry.object);
        }
        let header = Header { identity: name.as_str().into(), flags: self.options.flags, ..Header::default() };
        let object = self.generate(&modc_defun::startup(modules), header, false, "", &Places::default(), None)?;
        store.save(&name, key, object, None, Findings::default())
    }

    /// Links, unless `output` is what linking these objects gave last time. Says whether it did.
    pub(crate) fn link_if_changed(
        &self,
        objects: &[&Object],
        startup: &Object,
        cache: &Cache,
        output: &Path,
    ) -> Result<bool> {
        let name = format!("{}-link", objects[objects.len() - 1].manifest.header.identity);
        let (digests, libraries) = (objects.iter().map(|it| it.digest).collect::<Vec<_>>(), &self.options.libraries);
        let key = Digest::of((digests, startup.digest, libraries.c_compiler(), libraries));
        let runs = || output.metadata().is_ok_and(|file| file.permissions().mode() & 0o100 != 0);
        let holds = |digest| files::read(output).is_ok_and(|bytes| Digest::of_bytes(&bytes) == digest);
        // Only the linker knows which files the libraries are, so only it would see that one has changed.
        if !libraries.has_other_inputs() && cache.project.recall(&name, key).is_some_and(holds) && runs() {
            return Ok(false);
        }
        check_claims(objects)?;
        self.progress.working_on("linking");
        let merged = self.timed("merging objects", || merge(&[objects, &[startup]].concat()))?;
        let executable = self.timed("linking", || run_linker(&merged, libraries, cache))?;
        cache.project.remember(&name, key, Digest::of_bytes(&executable))?;
        files::write_executable(output, &executable)?;
        libraries.place_aliases(output).map_err(|cause| Error::io("link a library's folder beside", output, &cause))?;
        Ok(true)
    }

    pub(crate) fn reachable_calls(&self, objects: &[&Object], startup: &Object) -> Result<CallCounts> {
        if !self.options.reports_calls {
            return Ok(CallCounts::default());
        }
        let graphs: Vec<_> = objects.par_iter().map(|object| object.calls()).collect::<Result<_>>()?;
        Ok(calls::count(&graphs.iter().collect::<Vec<_>>(), Some(&startup.calls()?), [MAIN_SYMBOL]))
    }
}

fn merge(objects: &[&Object]) -> Result<Vec<u8>> {
    let files: Vec<_> = objects.par_iter().map(|object| object.contents()).collect::<Result<_>>()?;
    modc_codegen::merge(&files).ok_or_else(|| Error::Internal("the objects cannot be merged".to_owned()))
}

/// Refuses to make an executable for a target whose runtime modc does not hold.
pub fn check_runtime(flags: Flags) -> Result<()> {
    if flags.target == Target::default() {
        return Ok(());
    }
    Err(Error::with_help(
        format!("cannot make an executable for {}: modc has a runtime only for {}", flags.target, Target::default()),
        "`modc compile` makes objects for that target, and `modc emit asm` shows their code",
    ))
}

/// Tags are hashes, so that objects which never saw each other agree on them. Here a collision would show.
fn check_claims(objects: &[&Object]) -> Result<()> {
    let claims = objects.iter().flat_map(|object| object.manifest.claims.iter().map(|claim| (claim, &object.path)));
    Claim::clash(claims).map_or(Ok(()), |(tag, [first, second])| {
        Err(Error::with_help(
            format!("{} and {} use the tag {tag:#x} for different things", first.display(), second.display()),
            "compile both again; if that does not help, two names have the same hash, so rename one",
        ))
    })
}

/// The bytes of the executable.
fn run_linker(object: &[u8], libraries: &Libraries, cache: &Cache) -> Result<Vec<u8>> {
    let scratch = cache::scratch(&cache.project.folder)?;
    let (input, output) = (scratch.path().join("program.o"), scratch.path().join("a.out"));
    fs::write(&input, object).map_err(|cause| Error::io("write", &input, &cause))?;
    let foreign = libraries.files.par_iter().enumerate().map(|(index, file)| match modc_link::is_source(file) {
        true => compile_c(file, libraries, &scratch.path().join(index.to_string()), &cache.project),
        false => Ok(Path::new(".").join(file)),
    });
    let inputs = [vec![input], foreign.collect::<Result<_>>()?, vec![cache.runtime()?]].concat();
    modc_link::link(&inputs, libraries, &output)?;
    files::read(&output)
}

/// Puts the object of a C file in a new folder. It comes from the cache unless the file or a header has changed.
fn compile_c(source: &Path, libraries: &Libraries, folder: &Path, store: &Store) -> Result<PathBuf> {
    let object = folder.join(source.file_name().unwrap_or_default()).with_extension("o");
    fs::create_dir(folder).map_err(|cause| Error::io("create", folder, &cause))?;
    files::write(&folder.join("ml-types.h"), modc_link::TYPES_HEADER.as_bytes())?;
    let text = (files::read(source)?, libraries.preprocess(source, folder)?);
    let (name, key) =
        (format!("{}-c", Digest::of(source)), Digest::of((text, libraries.c_compiler(), &libraries.c_options)));
    match store.recall::<Vec<u8>>(&name, key) {
        Some(bytes) => files::write(&object, &bytes)?,
        None => {
            libraries.compile(source, folder, &object)?;
            store.remember(&name, key, files::read(&object)?)?;
        }
    }
    Ok(object)
}

impl From<modc_link::Error> for Error {
    fn from(modc_link::Error { message, help }: modc_link::Error) -> Error {
        Error::Input { message, help }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::artifact::Manifest;

    fn claiming(path: &str, identity: u64, meaning: u64, is_relied_on: bool) -> Object {
        let claims = vec![Claim { identity, meaning, is_relied_on }];
        let manifest = Manifest { header: Header::default(), source: String::new(), claims, coarsened: false };
        Object { path: path.into(), digest: Digest::default(), manifest, fresh: false, resumed: false }
    }

    #[test]
    fn a_tag_with_two_meanings_is_refused_if_code_relies_on_it() {
        let [a, b, c] = [claiming("a.o", 1, 10, true), claiming("b.o", 1, 10, false), claiming("c.o", 2, 20, true)];
        let d = claiming("d.o", 1, 20, false);
        assert!(check_claims(&[&a, &b, &c]).is_ok());
        assert!(check_claims(&[&b, &c, &d]).is_ok());
        assert!(check_claims(&[&d, &b, &c, &a]).unwrap_err().to_string().starts_with("a.o and d.o"));
    }
}
