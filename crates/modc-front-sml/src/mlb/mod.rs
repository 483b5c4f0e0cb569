//! ML Basis files: which source files make a program, in which order, and what each sees.
//!
//! The declarations are evaluated without looking at a source file. An environment is the [`Host`]'s, and is only
//! passed around here, so `local a.sml in b.sml end`, in the environment `e`, is
//!
//! ```text
//! a = host.source("a.sml", e);  b = host.source("b.sml", host.join(e, a));  the result is b
//! ```

mod annotation;
mod lexer;
mod libraries;
mod parser;
mod paths;
mod settings;
mod variables;

use std::hash::Hash;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use modc_source::{Diagnostic, Severity};
use rustc_hash::FxHashMap;

use crate::library::BasisPart;
use crate::{Dialect, Namespace};
pub use annotation::annotate;
use lexer::error;
use parser::{Declaration, Expression, Text};
pub use paths::SOURCE_EXTENSIONS;
use paths::Target;
pub use settings::Settings;
pub use variables::PathVariables;

/// How deep declarations may be nested, counted through all the files that name each other.
const MAX_DEPTH: usize = 20_000;

/// Reads files and keeps environments. A path counts from the folder of the file in which it is written.
pub trait Host {
    /// An ML Basis file. It is the same however the file is reached.
    type File: Copy + Eq + Hash;
    /// The default has no names.
    type Env: Copy + Default;

    /// Reports it if the file cannot be read.
    fn open(&mut self, path: &Path, at: (Self::File, Range<usize>)) -> Option<Self::File>;

    /// Its path, for messages, and its text.
    fn contents(&self, file: Self::File) -> (&Path, &str);

    /// Adds a source file to the program, and gives what it declares.
    fn source(&mut self, path: &Path, at: (Self::File, Range<usize>), dialect: Dialect, env: Self::Env) -> Self::Env;

    fn exists(&self, path: &Path, from: Self::File) -> bool;

    /// Learns that the files in `folder` are `$(SML_LIB)/name`, which other projects may use too.
    fn found_library(&mut self, name: &Path, folder: &Path, from: Self::File);

    fn library(&mut self, part: BasisPart) -> Self::Env;

    /// An environment whose names only [`Scope::find_fallback`](crate::Scope::find_fallback) finds.
    fn fallback(&mut self, env: Self::Env) -> Self::Env;

    /// The names of both. Those of `later` hide those of `earlier`.
    fn join(&mut self, earlier: Self::Env, later: Self::Env) -> Self::Env;

    /// One name, which stands for another of `env`; they are given in that order.
    fn rename(&mut self, env: Self::Env, of: Namespace, names: [&str; 2], at: (Self::File, Range<usize>)) -> Self::Env;

    fn report(&mut self, file: Self::File, diagnostic: Diagnostic);

    /// Says that these names count as used, whether or not a file uses them.
    fn keep(&mut self, _env: Self::Env) {}

    /// Learns what the two parts of a `local` declare, so that it can say why a name is missing after it.
    fn ended_local(&mut self, _keyword: (Self::File, Range<usize>), _hidden: Self::Env, _shown: Self::Env) {}
}

/// Tells `host` of the source files of the project that `file` describes.
pub fn evaluate<H: Host>(host: &mut H, file: H::File, settings: &Settings) -> H::Env {
    let declared = Evaluator { host, settings, files: FxHashMap::default(), open: Vec::new(), depth: 0 }.file(file);
    host.keep(declared.env);
    declared.env
}

/// Whether the text of an ML Basis file has no syntax error. One that has lists nothing.
pub fn is_well_formed(text: &str) -> bool {
    parser::parse(text).is_ok()
}

/// An environment, and the bases that have names in it.
#[derive(Clone, Default)]
struct Basis<Env> {
    env: Env,
    bases: Rc<FxHashMap<String, Basis<Env>>>,
}

impl<Env: Default> Basis<Env> {
    fn of(env: Env) -> Basis<Env> {
        Basis { env, ..Basis::default() }
    }
}

/// Where a declaration stands.
struct Context<'a, File, Env> {
    file: File,
    /// The whole environment, but only the bases that were named since `outer`, so that nesting copies none.
    basis: Basis<Env>,
    outer: Option<&'a Context<'a, File, Env>>,
    dialect: Dialect,
}

impl<File: Copy, Env: Copy + Default> Context<'_, File, Env> {
    fn inner(&self) -> Context<'_, File, Env> {
        Context { file: self.file, basis: Basis::of(self.basis.env), outer: Some(self), dialect: self.dialect }
    }
}

struct Evaluator<'a, H: Host> {
    host: &'a mut H,
    settings: &'a Settings,
    /// What each file declares; `None` while it is being evaluated.
    files: FxHashMap<H::File, Option<Basis<H::Env>>>,
    /// The files that are being evaluated, outermost first.
    open: Vec<H::File>,
    depth: usize,
}

impl<H: Host> Evaluator<'_, H> {
    /// A file is evaluated once, in the empty basis and with the default annotations.
    fn file(&mut self, file: H::File) -> Basis<H::Env> {
        let dialect = self.settings.dialect;
        let declarations = parser::parse(self.host.contents(file).1).unwrap_or_else(|error| {
            self.host.report(file, error);
            Vec::new()
        });
        self.files.insert(file, None);
        self.open.push(file);
        let mut context = Context { file, basis: Basis::default(), outer: None, dialect };
        let declared = self.declarations(&declarations, &mut context);
        self.open.pop();
        self.files.insert(file, Some(declared.clone()));
        declared
    }

    fn extend(&mut self, basis: &mut Basis<H::Env>, more: &Basis<H::Env>) {
        basis.env = self.host.join(basis.env, more.env);
        if basis.bases.is_empty() {
            basis.bases = more.bases.clone();
        } else if !more.bases.is_empty() && !Rc::ptr_eq(&basis.bases, &more.bases) {
            Rc::make_mut(&mut basis.bases).extend(more.bases.iter().map(|(name, it)| (name.clone(), it.clone())));
        }
    }

    /// Gives what they declare, and adds it to the context.
    fn declarations(
        &mut self,
        declarations: &[Declaration],
        context: &mut Context<'_, H::File, H::Env>,
    ) -> Basis<H::Env> {
        let mut declared = Basis::default();
        self.depth += 1;
        for declaration in declarations {
            let more = self.declaration(declaration, context);
            self.extend(&mut context.basis, &more);
            self.extend(&mut declared, &more);
        }
        self.depth -= 1;
        declared
    }

    fn declaration(&mut self, declaration: &Declaration, context: &Context<'_, H::File, H::Env>) -> Basis<H::Env> {
        match declaration {
            Declaration::File(path) => self.path(path, context).unwrap_or_else(|error| {
                self.host.report(context.file, error);
                Basis::default()
            }),
            Declaration::Basis(bindings) => {
                let bases = bindings.iter().map(|(name, value)| (name.text.clone(), self.expression(value, context)));
                Basis { env: H::Env::default(), bases: Rc::new(bases.collect()) }
            }
            Declaration::Open(names) => names.iter().fold(Basis::default(), |mut opened, name| {
                let more = self.named(name, context);
                self.extend(&mut opened, &more);
                opened
            }),
            Declaration::Local(keyword, hidden, shown) => {
                let mut inner = context.inner();
                let hidden = self.declarations(hidden, &mut inner);
                let shown = self.declarations(shown, &mut inner);
                self.host.ended_local((context.file, keyword.clone()), hidden.env, shown.env);
                shown
            }
            Declaration::Rename(namespace, names) => {
                Basis::of(names.iter().fold(H::Env::default(), |env, (new, old)| {
                    let at = (context.file, old.span.clone());
                    let renamed = self.host.rename(context.basis.env, *namespace, [&new.text, &old.text], at);
                    self.host.join(env, renamed)
                }))
            }
            Declaration::Annotated(annotations, declarations) => {
                let (mut inner, mut forces_use) = (context.inner(), false);
                for Text { text, span } in annotations {
                    match annotation::apply(&mut inner.dialect, text, &self.settings.disabled) {
                        Ok(is_force_used) => forces_use |= is_force_used,
                        Err(_) if self.settings.ignores_unknown_annotations => {}
                        Err(message) => {
                            let warning = error(span.clone(), message, None);
                            self.host.report(context.file, Diagnostic { severity: Severity::Warning, ..warning });
                        }
                    }
                }
                let declared = self.declarations(declarations, &mut inner);
                if forces_use {
                    self.host.keep(declared.env);
                }
                declared
            }
        }
    }

    fn expression(&mut self, expression: &Expression, context: &Context<'_, H::File, H::Env>) -> Basis<H::Env> {
        let (mut expression, mut inner) = (expression, context.inner());
        loop {
            match expression {
                Expression::Bas(declarations) => return self.declarations(declarations, &mut inner),
                Expression::Name(name) => return self.named(name, &inner),
                Expression::Let(declarations, body) => {
                    self.declarations(declarations, &mut inner);
                    expression = body;
                }
            }
        }
    }

    fn named(&mut self, name: &Text, context: &Context<'_, H::File, H::Env>) -> Basis<H::Env> {
        let mut contexts = std::iter::successors(Some(context), |context| context.outer);
        contexts.find_map(|context| context.basis.bases.get(&name.text)).cloned().unwrap_or_else(|| {
            let message = format!("there is no basis `{}` here", name.text);
            let help = "here a name stands for a `basis` declaration, never for a structure";
            self.host.report(context.file, error(name.span.clone(), message, Some(help)));
            Basis::default()
        })
    }

    fn library(&mut self, part: BasisPart) -> H::Env {
        let env = self.host.library(part);
        if !part.falls_back() {
            return env;
        }
        let whole = self.host.library(BasisPart::Basis);
        let fallback = self.host.fallback(whole);
        self.host.join(fallback, env)
    }

    fn path(&mut self, path: &Text, context: &Context<'_, H::File, H::Env>) -> Result<Basis<H::Env>, Diagnostic> {
        let at = (context.file, path.span.clone());
        let exists = |path: &Path| self.host.exists(path, context.file);
        let (target, library) = self.settings.resolve(&path.text, &path.span, &exists)?;
        library.into_iter().for_each(|(name, folder)| self.host.found_library(&name, &folder, context.file));
        let file = match target {
            Target::Library(part) => return Ok(Basis::of(self.library(part))),
            Target::Source(path) => {
                return Ok(Basis::of(self.host.source(&path, at, context.dialect, context.basis.env)));
            }
            Target::Description(path) => self.host.open(&path, at),
        };
        let Some(file) = file else { return Ok(Basis::default()) };
        match self.files.get(&file) {
            Some(Some(declared)) => Ok(declared.clone()),
            Some(None) => {
                let cycle = self.open.iter().skip_while(|open| **open != file).chain([&file]);
                let cycle: Vec<_> = cycle.map(|file| self.host.contents(*file).0.display().to_string()).collect();
                let message = format!("the ML Basis files form a cycle: {}", cycle.join(" -> "));
                Err(error(path.span.clone(), message, Some("move what they share into a file of its own")))
            }
            None if self.depth > MAX_DEPTH => {
                Err(error(path.span.clone(), format!("this file is nested more than {MAX_DEPTH} deep"), None))
            }
            None => Ok(self.file(file)),
        }
    }
}
