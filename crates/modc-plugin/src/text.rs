//! A module to and from `.core` text.

use std::sync::Arc;

use modc_ir::{Lines, Members, Severity};
use modc_text::{ModuleText, Printer, Surroundings};

use crate::module::Parts;
use crate::{Error, ErrorKind, Module, Name};

/// Reading and printing recurse on nested functions. Only the pages that they touch cost memory.
const STACK_BYTES: usize = 256 << 20;

/// What an error calls the text.
const LABEL: &str = "<text>";

/// Core as text, the versioned format of `.core` files. Unlike what a module displays as, it stays readable.
impl Module {
    /// The module as a `.core` file, with its places. The text declares itself trusted, since its checks are written
    /// out.
    ///
    /// ```
    /// use modc_plugin::{Builder, Module};
    ///
    /// let mut b = Builder::new("Lib");
    /// let x = b.begin_function("same", 1)[0];
    /// b.end_definition(x);
    /// b.export("same");
    /// let text = b.finish()?.to_text();
    ///
    /// let library = Module::from_text(&text, &[])?.remove(0);
    /// let main = Module::from_text("core 1 module Main import Lib value one { return $Lib::same(1) }", &[&library])?;
    /// assert_eq!(main[0].imports()[0].to_string(), "Lib.same");
    /// # Ok::<(), modc_plugin::Error>(())
    /// ```
    pub fn to_text(&self) -> String {
        let Parts { core, places, source, libraries, .. } = &*self.0;
        let surroundings = Surroundings { source, libraries, ..Surroundings::default() };
        with_large_stack(|| Printer::version() + &Printer::new(core, places).module(surroundings))
    }

    /// The modules of a `.core` file, in order. Each may import the earlier ones, and those that are given.
    ///
    /// One that declares itself trusted is taken at its word, as by [`Builder::trusted`](crate::Builder::trusted).
    ///
    /// # Errors
    ///
    /// The first fault, with its [position](Error::position) in the text. It is [`Missing`](ErrorKind::Missing) for an
    /// import that was not given, and otherwise [`Invalid`](ErrorKind::Invalid).
    pub fn from_text(text: &str, imports: &[&Module]) -> Result<Vec<Module>, Error> {
        with_large_stack(|| {
            modc_text::outline(text).into_iter().try_fold(Vec::new(), |mut modules, part| {
                modules.push(read(text, part, modules.iter().chain(imports.iter().copied()))?);
                Ok(modules)
            })
        })
    }

    /// What a text that imports it can name.
    fn members(&self) -> Members {
        let (core, mut members) = (&self.0.core, self.0.declared.clone());
        members.is_typed = core.functions.iter().any(|function| function.is_typed);
        members.namespaces[0].values.extend(core.exports.iter().map(|name| (name.path().clone(), name.clone())));
        members
    }
}

fn read<'a>(text: &str, part: ModuleText, known: impl Iterator<Item = &'a Module> + Clone) -> Result<Module, Error> {
    let ModuleText { span, header } = part;
    let fault = |kind, offset, message: &str| Error::at(kind, LABEL, Lines::new(text).position(offset), message);
    let imports = header.imports.iter().map(|import| {
        let missing =
            || fault(ErrorKind::Missing, import.span.start, &format!("the module {} was not given", import.text));
        known.clone().find(|module| module.name() == import.text).map(Module::members).ok_or_else(missing)
    });
    let imports = imports.collect::<Result<Vec<_>, _>>()?;
    let read = modc_text::read(text, span, &header.name.text, &imports.iter().map(Some).collect::<Vec<_>>());
    let Some(((mut core, mut places), declared)) = read.code.zip(read.members) else {
        let first = read.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error);
        let silent = || Error::new(ErrorKind::Internal, "the text was refused for no reason");
        return Err(first.map_or_else(silent, |it| fault(ErrorKind::Invalid, it.span.start, &it.message)));
    };
    core.mark_library(&mut places, Name::is_library);
    let source = header.source.map_or_else(|| LABEL.to_owned(), |source| source.text.into());
    let libraries = header.libraries.into_iter().map(|library| library.text).collect();
    Ok(Module(Arc::new(Parts { core, places, source, libraries, declared })))
}

/// Where no such thread can be had, the caller's own stack has to do.
fn with_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}
