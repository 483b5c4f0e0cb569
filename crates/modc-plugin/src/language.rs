//! What the driver needs of a front end.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use modc_ir::{Lines, Severity};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Builder, Constructor, Module, Name};

/// A language in which a file is a module and names its imports. With the feature `driver`, a `Compiler` builds its
/// programs.
///
/// ```
/// use modc_plugin::{Builder, Constant, Diagnostic, Import, Language, Module, Unit};
///
/// /// A program prints its own text.
/// struct Echo;
///
/// impl Language for Echo {
///     type Interface = ();
///
///     fn extension(&self) -> &'static str {
///         "echo"
///     }
///
///     fn imports(&self, _source: &str) -> Vec<Import> {
///         Vec::new()
///     }
///
///     fn lower(&self, unit: &Unit<'_, ()>, diagnostics: &mut Vec<Diagnostic>) -> (Option<Module>, ()) {
///         let mut b = Builder::new(unit.module);
///         b.begin_effect();
///         let text = b.constant(Constant::String(unit.source.into()));
///         let done = b.operate("print", &[text]);
///         b.end_definition(done);
///         (unit.finish(b, diagnostics), ())
///     }
/// }
///
/// let (module, ()) = Echo.lower(&Unit::new("Main", "hello", &[]), &mut Vec::new());
/// assert_eq!(module.unwrap().name(), "Main");
/// ```
pub trait Language: Sync {
    /// What the front end must know of a module to lower its clients, such as its names and their types.
    ///
    /// The cache keeps it, and the clients are lowered again when its bytes change. So it should hold no source places,
    /// and no table whose order varies.
    type Interface: Serialize + DeserializeOwned + Send + Sync + 'static;

    /// The extension of its files, without the dot.
    fn extension(&self) -> &'static str;

    /// The imports of a file, in order. Every build calls it on every file, so it should be cheap.
    fn imports(&self, source: &str) -> Vec<Import>;

    /// Translates a file to Core, on any thread. The result must depend on nothing but `unit`, and may name only the
    /// exports of its imports, direct or indirect.
    ///
    /// Give no module after an error, or if an import has failed; [`Unit::finish`] sees to that. Give as much of the
    /// interface as is known even then, so that the file's clients are not blamed for its errors.
    fn lower(
        &self,
        unit: &Unit<'_, Self::Interface>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> (Option<Module>, Self::Interface);

    /// The name and the text of each module of its standard library, which an import finds if no file has that name.
    /// The module for `List` is [`Std.List`](Name::LIBRARY).
    fn library(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    /// The name in that library of a module that every other sees without importing it.
    fn prelude(&self) -> Option<&'static str> {
        None
    }

    /// What [`lower`](Language::lower) will give to [`Builder::control`] for this text, or `none`. The driver must know
    /// that before it compiles any module, since what one module needs changes the code of all.
    fn control(&self, _source: &str) -> &'static str {
        "none"
    }

    /// What [`lower`](Language::lower) will give to [`Builder::link_library`] for this text. The driver must know that
    /// even if the module is in the cache, and so is not lowered.
    fn c_libraries(&self, _source: &str) -> Vec<String> {
        Vec::new()
    }

    /// The interface of a module that does not exist yet, and has whatever its clients ask of it. They can then be
    /// analysed, with a hole for each use, but not run.
    fn hole(&self, _module: &str) -> Option<Self::Interface> {
        None
    }

    /// What a module offers to those in other languages, such as `.core` text. By default that is nothing.
    ///
    /// They may pass any value, so a function here must check its arguments.
    fn members(&self, _interface: &Self::Interface) -> Vec<Namespace> {
        Vec::new()
    }

    /// The interface of a module in another language. By default none can be imported.
    fn adopt(&self, _members: &[Namespace]) -> Option<Self::Interface> {
        None
    }
}

/// One import of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Import {
    /// The module's name. `Geo.WordCount` is found in a file such as `geo/word_count`, with its language's extension.
    pub module: String,
    /// The bytes of the file that name it, for an error.
    pub span: Range<usize>,
}

impl Import {
    /// The import of a module, at these bytes.
    pub fn new(module: &str, span: Range<usize>) -> Import {
        Import { module: module.to_owned(), span }
    }
}

/// A file to [lower](Language::lower). `I` is the language's interface.
#[non_exhaustive]
pub struct Unit<'a, I> {
    /// The name to give its [`Builder`].
    pub module: &'a str,
    /// Its text.
    pub source: &'a str,
    /// One for each [`Import`]. `None` stands for one whose failure has been reported.
    pub imports: &'a [Option<&'a I>],
    /// That of the [prelude](Language::prelude), unless there is none or this is it.
    pub prelude: Option<&'a I>,
    /// Whether it is part of the [standard library](Language::library).
    pub is_library: bool,
    lines: OnceLock<Lines>,
}

impl<'a, I> Unit<'a, I> {
    /// One of the program's own, without a prelude. The driver makes them, and so may a front end's tests.
    pub fn new(module: &'a str, source: &'a str, imports: &'a [Option<&'a I>]) -> Unit<'a, I> {
        Unit { module, source, imports, prelude: None, is_library: false, lines: OnceLock::new() }
    }

    /// The line and the column of a byte, for [`Builder::at`].
    pub fn position(&self, offset: usize) -> (u32, u32) {
        self.lines().position(offset.min(self.source.len())).into()
    }

    /// Gives the module, unless an import has failed or there is an error among the diagnostics. A mistake that the
    /// builder has found becomes one more.
    pub fn finish(&self, builder: Builder, diagnostics: &mut Vec<Diagnostic>) -> Option<Module> {
        if diagnostics.iter().any(Diagnostic::is_error) || self.imports.iter().any(Option::is_none) {
            return None;
        }
        let located = |error: crate::Error| {
            let offset = error.position().map_or(0, |position| self.lines().offset(position.into()));
            diagnostics.push(Diagnostic::error(offset..offset, error.message()));
        };
        builder.finish().map_err(located).ok()
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::new(self.source))
    }
}

impl<I> fmt::Debug for Unit<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unit").field("module", &self.module).finish_non_exhaustive()
    }
}

/// An error or a warning about some bytes of the file that is being lowered. The cache keeps a warning, so every build
/// gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(pub(crate) modc_ir::Diagnostic);

impl Diagnostic {
    /// One that stops the build.
    pub fn error(span: Range<usize>, message: &str) -> Diagnostic {
        let (message, related) = (message.to_owned(), Vec::new());
        Diagnostic(modc_ir::Diagnostic { severity: Severity::Error, message, span, related, help: None })
    }

    /// One that does not.
    pub fn warning(span: Range<usize>, message: &str) -> Diagnostic {
        Diagnostic(modc_ir::Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message).0 })
    }

    /// Adds a line that says what to do about it.
    pub fn help(mut self, line: &str) -> Diagnostic {
        self.0.add_help(line);
        self
    }

    /// Adds another place in the file that explains it.
    pub fn related(mut self, span: Range<usize>, label: &str) -> Diagnostic {
        self.0.related.push((span, label.to_owned()));
        self
    }

    /// Whether it stops the build.
    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// What it says.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The bytes that it is about.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }
}

/// The visible names of a module, in a form that every language understands.
///
/// A module's [members](Language::members) are a list of these. Its own comes first, and those of inner modules follow.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Namespace {
    /// Its functions and values, each with the name that its module [exports](Builder::export).
    pub values: BTreeMap<String, Name>,
    /// Its constructors.
    pub constructors: BTreeMap<String, Constructor>,
    /// Its inner modules, each by its index in the list. One may have several names.
    pub modules: BTreeMap<String, usize>,
}
