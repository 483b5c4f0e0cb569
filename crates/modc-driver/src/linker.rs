//! From a program's objects to its executable or library.
//!
//! One more object starts the modules in order. The build folder keeps the result of each step of `modc-link` that an
//! edit may leave alone: the outline, the share and the DWARF of each object, and the shell. So a link opens only the objects that
//! are new or of which it keeps other pieces, and seldom runs the C compiler.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use modc_ir::Export;
use modc_link::{CompilationUnit, Contents, Exports, Needs, Outline, Plan, Share, Shell};
use modc_low::{CallCounts, IdentityUse, MAIN_SYMBOL};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use smol_str::SmolStr;

use crate::artifact::{Header, Object};
use crate::cache::{self, Cache};
use crate::calls::{self, CallGraph};
use crate::digest::Digest;
use crate::file_stat::FileStat;
use crate::findings::Findings;
use crate::pipeline::Written;
use crate::store::Store;
use crate::{Driver, Error, Flags, Result, c_files, files};

impl Driver<'_> {
    /// The object that starts `modules` in order.
    pub(crate) fn startup(&self, modules: &[SmolStr], store: &Store) -> Result<Object> {
        let (name, key) = (format!("{}-startup", modules[modules.len() - 1]), Digest::of(modules));
        if let Some(entry) = store.load(&name, key) {
            return Ok(entry.object);
        }
        let header = Header { identity: name.as_str().into(), flags: self.options.flags, ..Header::default() };
        let object = self.generate(&modc_defun::startup(modules), header, false, "", &Written::default(), None)?;
        store.save(&name, key, object, None, Findings::default())
    }

    /// Links, unless `output` is what linking these objects gave last time. Says whether it did, and counts the calls
    /// that the program can reach if the report wants them.
    pub(crate) fn link_objects(
        &self,
        modules: &[&Object],
        startup: &Object,
        cache: &Cache,
        output: &Path,
    ) -> Result<(bool, CallCounts)> {
        let needed = modules.iter().flat_map(|object| &object.about.libraries).map(SmolStr::to_string);
        let lacking: Vec<_> = needed.filter(|name| !self.options.libraries.names.contains(name)).collect();
        if !lacking.is_empty() {
            let mut options = self.options.clone();
            options.libraries.names.extend(lacking);
            return self.with_options(options, |driver| driver.link_objects(modules, startup, cache, output));
        }
        let objects = &[modules, &[startup]].concat();
        let key = Digest::of_bytes(&objects.iter().flat_map(|object| object.digest.0).collect::<Vec<_>>());
        let program = LinkInput { objects, name: &startup.about.identity, key, store: &cache.project };
        let count = || self.options.reports_calls.then(|| self.timed("counting calls", || program.calls())).transpose();
        let (store, libraries) = (&cache.project, &self.options.libraries);
        let name = format!("{}-link-{}", program.name, Digest::of(output));
        let key = Digest::of((program.key, libraries.c_compiler(), libraries));
        // Only the linker knows which files the libraries are, so only it would see that one has changed.
        let is_current = !libraries.has_other_inputs()
            && store.recall(&name, key).is_some_and(|it| FileStat::of(output) == Some(it));
        if is_current && libraries.header.is_none() {
            return Ok((false, count()?.unwrap_or_default()));
        }
        self.progress.working_on("linking");
        let outlines = self.timed("reading outlines", || program.all(OUTLINE, |parts| parts.outline))?;
        let exports =
            self.merge_exports(outlines.iter().zip(modules).flat_map(|((.., exports), object)| {
                exports.iter().map(|export| (export, object.about.source.as_str()))
            }))?;
        // It comes first, since the program's own C files may include it.
        self.write_header(&exports, Path::new(modules.last().map_or("", |main| &main.about.source)))?;
        if is_current {
            return Ok((false, count()?.unwrap_or_default()));
        }
        let exports = Exports { library: libraries.product.as_ref(), all: &exports };
        let (stat, calls) = rayon::join(|| self.write_output(&program, &outlines, &exports, cache, output), count);
        store.remember(&name, key, stat?)?;
        Ok((true, calls?.unwrap_or_default()))
    }

    fn write_output(
        &self,
        program: &LinkInput<'_>,
        outlines: &[Outlined],
        exports: &Exports<'_>,
        cache: &Cache,
        output: &Path,
    ) -> Result<FileStat> {
        let (identity_uses, plan) = self.timed("planning the link", || {
            let identity_uses = outlines
                .iter()
                .zip(program.objects)
                .map(|((_, identity_uses, _), object)| (&identity_uses[..], &*object.path));
            let outlines: Vec<_> = outlines.iter().map(|(outline, ..)| outline).collect();
            rayon::join(|| check_identities(identity_uses), || Plan::new(&outlines))
        });
        let plan = identity_uses.and_then(|()| Ok(plan?))?;
        let share = |index| program.share(index, &plan).map_err(io::Error::other);
        let unwritten = |cause: io::Error| cause.downcast().unwrap_or_else(|cause| Error::io("write", output, &cause));
        let units = self.timed("DWARF", || program.units(&plan)).map_err(unwritten)?;
        if exports.library.is_some_and(|library| !library.is_shared) {
            let object = self.timed("writing the object", || plan.object(share, &units)).map_err(unwritten)?;
            let scratch = cache::scratch(&program.store.folder)?;
            let inputs = self.c_inputs(exports, scratch.path(), cache)?;
            let make = || self.options.libraries.archive(&object, exports, &inputs, scratch.path());
            let archive = self.timed("making the archive", make)?;
            let copy = |mut file: &File| io::copy(&mut File::open(&archive)?, &mut file).map(drop);
            return files::write_linked(output, 0o666, scratch.path(), copy).map_err(unwritten);
        }
        let shell = self.shell(program.name, plan.needs(), exports, cache)?;
        let write = || {
            files::write_linked(output, 0o777, &program.store.folder, |file| plan.write(&shell, share, &units, file))
        };
        let stat = self.timed("writing the executable", write).map_err(unwritten)?;
        self.options
            .libraries
            .place_aliases(output)
            .map_err(|cause| Error::io("link a library's folder beside", output, &cause))?;
        Ok(stat)
    }

    /// All that is linked with the program. The runtime is the last.
    pub(crate) fn c_inputs(&self, exports: &Exports<'_>, scratch: &Path, cache: &Cache) -> Result<Vec<PathBuf>> {
        let libraries = &self.options.libraries;
        let (stubs, own) =
            (exports.compile(libraries, scratch)?, c_files::objects(libraries, scratch, &cache.project)?);
        Ok(stubs.into_iter().chain(own).chain([cache.runtime(self.options.flags.target)?]).collect())
    }

    /// The last shell serves again if the needs are the same, and the system's files that went into it.
    fn shell(&self, program: &str, needs: &Needs, exports: &Exports<'_>, cache: &Cache) -> Result<Shell> {
        let (store, libraries) = (&cache.project, &self.options.libraries);
        let name = format!("{program}-shell");
        let key = Digest::of((needs, exports.all, libraries.c_compiler(), libraries, libraries.environment()));
        let sign = |files: &[PathBuf]| files.iter().map(|file| FileStat::of(file)).collect::<Vec<_>>();
        if let Some((shell, files, stats)) = store.recall::<(Shell, Vec<PathBuf>, Vec<_>)>(&name, key)
            && sign(&files) == stats
        {
            return Ok(shell);
        }
        let (shell, files) = self.timed("running the C compiler", || {
            let scratch = cache::scratch(&store.folder)?;
            let inputs = self.c_inputs(exports, scratch.path(), cache)?;
            Shell::link(needs, &inputs, libraries, scratch.path()).map_err(Error::from)
        })?;
        // Only a path that is UTF-8 can be encoded.
        if !libraries.has_other_inputs() && files.iter().all(|file| file.to_str().is_some()) {
            store.remember(&name, key, (&shell, &files, sign(&files)))?;
        }
        Ok(shell)
    }
}

const OUTLINE: &str = "outline";
const CALLS: &str = "calls";
const PLACES: &str = "places";

type Outlined = (Outline, Vec<IdentityUse>, Vec<Export>);

/// What is wanted of an object before there is a plan, each at its own time. They are kept under these names.
struct ObjectParts {
    outline: Outlined,
    calls: CallGraph,
    places: Vec<u8>,
}

struct LinkInput<'a> {
    /// The one that starts the others is the last.
    objects: &'a [&'a Object],
    name: &'a str,
    /// Covers the objects.
    key: Digest,
    store: &'a Store,
}

impl LinkInput<'_> {
    /// One of an object's parts. If the cache lacks that, it gets all.
    fn part<T: DeserializeOwned>(&self, object: &Object, which: &str, pick: fn(ObjectParts) -> T) -> Result<T> {
        let name = |which| format!("{}-{which}", object.about.identity);
        if let Some(part) = self.store.recall(&name(which), object.digest) {
            return Ok(part);
        }
        let bytes = object.contents()?;
        let (manifest, calls) = object.metadata(&bytes)?;
        let (outline, contents) = split(object, &bytes)?;
        let places = contents.places(&outline).to_vec();
        let parts = ObjectParts { outline: (outline, manifest.identity_uses, manifest.exports), calls, places };
        self.store.remember(&name(PLACES), object.digest, &parts.places)?;
        self.store.remember(&name(CALLS), object.digest, &parts.calls)?;
        self.store.remember(&name(OUTLINE), object.digest, &parts.outline)?;
        Ok(pick(parts))
    }

    fn all<T: DeserializeOwned + Send>(&self, which: &str, pick: fn(ObjectParts) -> T) -> Result<Vec<T>> {
        self.objects.par_iter().map(|object| self.part(object, which, pick)).collect()
    }

    fn share(&self, index: usize, plan: &Plan<'_>) -> Result<Share> {
        let object = self.objects[index];
        let (name, key) = (format!("{}-share", object.about.identity), Digest::of((object.digest, plan.choice(index))));
        if let Some(share) = self.store.recall(&name, key) {
            return Ok(share);
        }
        let share = plan.share(index, &split(object, &object.contents()?)?.1);
        self.store.remember(&name, key, &share).map(|()| share)
    }

    /// That of an object is made again when text has moved in a module that it has code from.
    fn units(&self, plan: &Plan<'_>) -> io::Result<Vec<CompilationUnit>> {
        let tables: Vec<OnceLock<Vec<u8>>> = self.objects.iter().map(|_| OnceLock::new()).collect();
        let places = |index: usize| match tables[index].get() {
            Some(table) => Ok(&table[..]),
            None => {
                let table = self.part(self.objects[index], PLACES, |parts| parts.places).map_err(io::Error::other)?;
                Ok(&tables[index].get_or_init(|| table)[..])
            }
        };
        let unit = |(index, object): (usize, &&Object)| {
            let name = format!("{}-dwarf", object.about.identity);
            let key = Digest::of((object.digest, plan.choice(index), plan.places_digest(index)));
            if let Some(unit) = self.store.recall(&name, key) {
                return Ok(unit);
            }
            let unit = plan.unit(index, &self.share(index, plan).map_err(io::Error::other)?, &places)?;
            self.store.remember(&name, key, &unit).map(|()| unit).map_err(io::Error::other)
        };
        self.objects.par_iter().enumerate().map(unit).collect()
    }

    fn calls(&self) -> Result<CallCounts> {
        let name = format!("{}-counts", self.name);
        if let Some(counts) = self.store.recall(&name, self.key) {
            return Ok(counts);
        }
        let graphs = self.all(CALLS, |parts| parts.calls)?;
        let modules: Vec<_> = graphs[..graphs.len() - 1].iter().collect();
        let counts = calls::count(&modules, graphs.last(), [MAIN_SYMBOL]);
        self.store.remember(&name, self.key, counts).map(|()| counts)
    }
}

fn split(object: &Object, bytes: &[u8]) -> Result<(Outline, Contents)> {
    modc_link::split(bytes).ok_or_else(|| Error::Internal(format!("{} cannot be linked", object.path.display())))
}

/// Refuses to make an executable for a target whose runtime modc does not hold.
pub fn check_runtime(flags: Flags) -> Result<()> {
    Ok(modc_link::runtime(flags.target.platform()).map(drop)?)
}

/// Tags are hashes, so that objects which never saw each other agree on them. Here a collision would show.
pub(crate) fn check_identities<'a>(objects: impl Iterator<Item = (&'a [IdentityUse], &'a Path)> + Clone) -> Result<()> {
    let identity_uses = objects.flat_map(|(identity_uses, path)| identity_uses.iter().map(move |used| (used, path)));
    IdentityUse::clash(identity_uses).map_or(Ok(()), |(tag, [first, second])| {
        Err(Error::with_help(
            format!("{} and {} use the tag {tag:#x} for different things", first.display(), second.display()),
            "compile both again; if that does not help, two names have the same hash, so rename one",
        ))
    })
}

impl From<modc_link::Error> for Error {
    fn from(modc_link::Error { message, help }: modc_link::Error) -> Error {
        Error::Input { message, help }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_with_two_meanings_is_refused_if_code_relies_on_it() {
        let objects = [("a.o", 1, 10, true), ("b.o", 1, 10, false), ("c.o", 2, 20, true), ("d.o", 1, 20, false)]
            .map(|(path, identity, meaning, is_relied_on)| ([IdentityUse { identity, meaning, is_relied_on }], path));
        let check = |chosen: &[usize]| {
            check_identities(chosen.iter().map(|&it| (&objects[it].0[..], Path::new(objects[it].1))))
        };
        assert!(check(&[0, 1, 2]).is_ok());
        assert!(check(&[1, 2, 3]).is_ok());
        assert!(check(&[3, 1, 2, 0]).unwrap_err().to_string().starts_with("a.o and d.o"));
    }
}
