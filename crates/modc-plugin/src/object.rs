//! Machine code, and linking it.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, fs, io};

use modc_codegen::Options;
use modc_ir::Export;
use modc_link::{Exports, Libraries};
use modc_low::{IdentityUse, Program};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::seal::{seal, unseal};
use crate::summary::Header;
use crate::{Error, ErrorKind, FirstOrder};

/// One module's machine code, with what [`link`] needs to check it.
#[derive(Clone)]
pub struct Object {
    header: Arc<Header>,
    identity_uses: Vec<IdentityUse>,
    /// What it defines for C.
    exports: Vec<Export>,
    libraries: Vec<SmolStr>,
    elf: Vec<u8>,
}

impl FirstOrder {
    /// Generates machine code for the machine that this runs on. Functions are compiled in parallel, on the current
    /// `rayon` pool.
    ///
    /// # Errors
    ///
    /// Only [`Internal`](ErrorKind::Internal).
    pub fn object(&self) -> Result<Object, Error> {
        let module = &self.module.0;
        let places = &module.places.table(&module.core, &module.source);
        let elf = generate(&self.program, &Options { places, ..Options::default() })?;
        let (exports, libraries) = (module.core.exports_to_c().cloned().collect(), module.libraries.clone());
        Ok(Object {
            header: self.header.clone(),
            identity_uses: self.program.identity_uses.clone(),
            exports,
            libraries,
            elf,
        })
    }
}

impl Object {
    /// The name of its module.
    pub fn module(&self) -> &str {
        &self.header.module
    }

    /// The ELF object file alone, as a linker or `objdump` reads it.
    pub fn file(&self) -> &[u8] {
        &self.elf
    }

    /// Bytes to save, with this release's version and a checksum.
    pub fn to_bytes(&self) -> Vec<u8> {
        seal("object", &(&self.header, &self.identity_uses, &self.exports, &self.libraries, &self.elf))
    }

    /// Reads what [`to_bytes`](Object::to_bytes) gave.
    ///
    /// # Errors
    ///
    /// [`Damaged`](ErrorKind::Damaged) or [`OtherVersion`](ErrorKind::OtherVersion).
    pub fn from_bytes(bytes: &[u8]) -> Result<Object, Error> {
        unseal("object", bytes).map(|(header, identity_uses, exports, libraries, elf)| Object {
            header,
            identity_uses,
            exports,
            libraries,
            elf,
        })
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Object").field("module", &self.module()).finish_non_exhaustive()
    }
}

/// Links objects with the runtime, and replaces `output` with the executable in one step.
///
/// The modules start in the order given, so each must come after its imports. It runs `cc`, or the C compiler
/// that the variable `CC` names.
///
/// ```
/// use modc_plugin::{Analysis, Builder, Constant, Primitive};
///
/// let mut b = Builder::new("Main");
/// b.begin_effect();
/// let text = b.constant(Constant::String("hello\n".into()));
/// let done = b.primitive(Primitive::Print, &[text]);
/// b.end_definition(done);
/// let object = b.finish()?.analyze(Analysis::default()).link([])?.first_order()?.object()?;
///
/// # let folder = tempfile::tempdir()?;
/// let program = folder.path().join("hello");
/// modc_plugin::link([&object], &program)?;
/// assert_eq!(std::process::Command::new(program).output()?.stdout, b"hello\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// [`Missing`](ErrorKind::Missing) or [`Stale`](ErrorKind::Stale) if the objects do not make one program,
/// [`Invalid`](ErrorKind::Invalid) if a module comes twice or two define one name for C differently, and
/// [`System`](ErrorKind::System).
pub fn link<'a>(objects: impl IntoIterator<Item = &'a Object>, output: impl AsRef<Path>) -> Result<(), Error> {
    let (objects, output): (Vec<&Object>, _) = (objects.into_iter().collect(), output.as_ref());
    check_imports(&objects)?;
    check_identities(&objects)?;
    let modules: Vec<_> = objects.iter().map(|object| object.header.module.clone()).collect();
    let startup = generate(&modc_defun::startup(&modules), &Options::default())?;
    let files: Vec<_> = objects.iter().map(|object| object.file()).chain([&startup[..]]).collect();
    let names = objects.iter().flat_map(|object| &object.libraries).map(SmolStr::to_string).collect();
    run_linker(&files, &exports(&objects)?, Libraries { names, ..Libraries::default() }, output)
}

fn generate(program: &Program, options: &Options<'_>) -> Result<Vec<u8>, Error> {
    modc_codegen::emit_object(program, options).map_err(|error| Error::new(ErrorKind::Internal, error.to_string()))
}

fn check_imports(objects: &[&Object]) -> Result<(), Error> {
    let first = objects.first().ok_or_else(|| Error::new(ErrorKind::Missing, "there is nothing to link"))?;
    let mut started: FxHashMap<&str, &Header> = FxHashMap::default();
    for Object { header, .. } in objects {
        if let Some(used) = header.uses.iter().find(|used| !started.contains_key(used.module.as_str())) {
            let message = format!("the object of {} must come before that of {}", used.module, header.module);
            return Err(Error::new(ErrorKind::Missing, message));
        }
        header.check(first.header.setting, |module| started.get(module).copied())?;
        if started.insert(&header.module, header).is_some() {
            return Err(Error::new(ErrorKind::Invalid, format!("two objects hold the module {}", header.module)));
        }
    }
    Ok(())
}

/// Tags are hashes of names, so modules that disagree on a data type give one tag two meanings.
fn check_identities(objects: &[&Object]) -> Result<(), Error> {
    let identity_uses = objects.iter().flat_map(|it| it.identity_uses.iter().map(|used| (used, it.module())));
    IdentityUse::clash(identity_uses).map_or(Ok(()), |(_, [first, second])| {
        Err(Error::new(ErrorKind::Stale, format!("{first} and {second} disagree on a data type")))
    })
}

/// One for each name.
fn exports(objects: &[&Object]) -> Result<Vec<Export>, Error> {
    let mut all: Vec<Export> = objects.iter().flat_map(|object| object.exports.clone()).collect();
    all.sort_by(|a, b| a.name.cmp(&b.name));
    all.dedup();
    match all.windows(2).find(|pair| pair[0].name == pair[1].name) {
        Some(pair) => Err(Error::new(ErrorKind::Invalid, format!("`{}` is defined for C in two ways", pair[0].name))),
        None => Ok(all),
    }
}

fn run_linker(objects: &[&[u8]], exports: &[Export], mut libraries: Libraries, output: &Path) -> Result<(), Error> {
    let unwritten = |cause| Error::new(ErrorKind::System, format!("cannot link {}: {cause}", output.display()));
    let scratch = tempfile::tempdir().map_err(unwritten)?;
    let linked = Exports { library: None, all: exports }.compile(&libraries, scratch.path()).and_then(|stubs| {
        libraries.files.extend(stubs);
        modc_link::link(objects, &libraries, scratch.path())
    });
    let linked = linked.map_err(|modc_link::Error { message, help }| {
        Error::new(ErrorKind::System, help.map_or(message.clone(), |help| format!("{message}\n{help}")))
    })?;
    install(&linked, output).map_err(unwritten)
}

/// Replaces `output` with a copy of `file`, in one step.
fn install(file: &Path, output: &Path) -> io::Result<()> {
    // Renaming over `/dev/null` would remove the device.
    if output.metadata().is_ok_and(|old| !old.is_file()) {
        return fs::write(output, fs::read(file)?);
    }
    let beside = tempfile::NamedTempFile::new_in(output.parent().unwrap_or(output))?.into_temp_path();
    fs::copy(file, &beside)?;
    Ok(beside.persist(output)?)
}
