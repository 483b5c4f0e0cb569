//! Builds Core from structured code.
//!
//! Core's own builder trusts its caller. This one keeps a stack of the constructs that are open and the scope of each
//! variable, so that a mistake in a front end is an error and never a panic or a miscompile.

mod control;
mod expression;
mod function;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use modc_ir::Position;
use rustc_hash::FxHashSet;

use crate::name::check_module;
use crate::{Error, ErrorKind, Module, Name};

/// Describes one module, in the order in which its code runs.
///
/// A module is a list of definitions: [functions](Builder::begin_function), [values](Builder::begin_value) and
/// [effects](Builder::begin_effect). Inside one, each call appends an operation and gives its result as a [`Var`].
/// Each `begin_` method opens a construct, and constructs nest. The builder finds what closures capture and which
/// calls are tail calls; those run in constant space.
///
/// No method panics. After a mistake the rest is ignored, and [`finish`](Builder::finish) reports it.
///
/// ```
/// use modc_plugin::{Builder, ErrorKind};
///
/// let mut b = Builder::new("Main");
/// let x = b.begin_function("first", 1)[0];
/// b.end_definition(x);
/// b.begin_function("second", 1);
/// b.at(2, 7);
/// b.end_definition(x);
///
/// let error = b.finish().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Invalid);
/// assert_eq!(error.to_string(), "Main:2:7: a variable is used outside its scope");
/// ```
pub struct Builder {
    core: modc_ir::Builder,
    module: String,
    source: String,
    position: Position,
    /// Innermost last.
    open: Vec<(Construct, Scope)>,
    live: FxHashSet<Scope>,
    defined: FxHashSet<Name>,
    /// The names of this module that were used ahead of their definitions.
    promised: BTreeSet<Name>,
    /// How many bindings each arm to come has, the next one last. It is kept up after a mistake too.
    bindings: Vec<usize>,
    mistake: Option<Error>,
}

/// A value in the code that is being built.
///
/// It can be used, in nested functions too, until the end of the function, branch, arm or handler that made it.
#[derive(Clone, Copy, Debug)]
pub struct Var {
    core: modc_ir::Var,
    scope: Scope,
}

/// Unique among all builders, so that one notices another's variables.
type Scope = u64;

/// The scope of the variables that are given out after a mistake.
const NO_SCOPE: Scope = 0;

type Step<T> = Result<T, String>;

enum Construct {
    Function,
    /// It sets this value, if any.
    Initializer(Option<Name>),
    Lambda(modc_ir::Var),
    /// The members that are still to be defined, in reverse.
    Group(Vec<modc_ir::Var>),
    Control(control::Control),
}

impl Builder {
    /// Begins the module of this name. [`Name`] says which are allowed.
    pub fn new(module: &str) -> Builder {
        let mut builder = Builder {
            core: modc_ir::Builder::new(module),
            module: module.to_owned(),
            source: module.to_owned(),
            position: Position { line: 1, column: 1 },
            open: Vec::new(),
            live: FxHashSet::default(),
            defined: FxHashSet::default(),
            promised: BTreeSet::new(),
            bindings: Vec::new(),
            mistake: None,
        };
        builder.step(|_| check_module(module));
        builder
    }

    /// Names the source file, for errors and uncaught exceptions. The default is the module's name.
    pub fn source(&mut self, path: &str) {
        path.clone_into(&mut self.source);
    }

    /// Sets the place of what follows. Both numbers count from 1. Places never change a summary.
    pub fn at(&mut self, line: u32, column: u32) {
        self.position = Position { line, column };
        self.core.at(self.position);
    }

    /// Lets other modules use one of this module's functions or values.
    ///
    /// The fewer exports, the more the optimiser knows. A program's main module needs none.
    pub fn export(&mut self, name: &str) {
        self.core.export(Name::new(&self.module, name).0);
    }

    /// Gives the module, or the first mistake in its description.
    pub fn finish(mut self) -> Result<Module, Error> {
        self.step(|b| b.at_top_level().and_then(|()| b.promises_kept()));
        if let Some(mistake) = self.mistake {
            return Err(mistake);
        }
        let invalid = |message| Error::new(ErrorKind::Invalid, message);
        let (core, places) = self.core.finish().map_err(|error| invalid(format!("{}:{error}", self.source)))?;
        modc_ir::verify(&core).map_err(|error| invalid(format!("{}: {error}", self.source)))?;
        Ok(Module(Arc::new(crate::analysis::Parts { core, places, source: self.source })))
    }

    /// Does `work` unless there has been a mistake, and keeps the one that it makes.
    fn step<T>(&mut self, work: impl FnOnce(&mut Builder) -> Step<T>) -> Option<T> {
        if self.mistake.is_some() {
            return None;
        }
        let result = work(self).map_err(|message| {
            let Position { line, column } = self.position;
            self.mistake = Some(Error::new(ErrorKind::Invalid, format!("{}:{line}:{column}: {message}", self.source)));
        });
        result.ok()
    }

    /// A step that gives a variable of the scope that is innermost after it.
    fn var(&mut self, work: impl FnOnce(&mut Builder) -> Step<modc_ir::Var>) -> Var {
        self.vars(1, |b| Ok(vec![work(b)?]))[0]
    }

    /// A step that gives `count` such variables, even after a mistake.
    fn vars(&mut self, count: usize, work: impl FnOnce(&mut Builder) -> Step<Vec<modc_ir::Var>>) -> Vec<Var> {
        match (self.step(work), self.open.last()) {
            (Some(vars), Some(&(_, scope))) => vars.into_iter().map(|core| Var { core, scope }).collect(),
            _ => vec![Var { core: modc_ir::Var::new(0), scope: NO_SCOPE }; count],
        }
    }

    fn push(&mut self, construct: Construct) {
        static NEXT: AtomicU64 = AtomicU64::new(NO_SCOPE + 1);
        let scope = NEXT.fetch_add(1, Ordering::Relaxed);
        self.live.insert(scope);
        self.open.push((construct, scope));
    }

    fn pop(&mut self) -> Option<Construct> {
        let (construct, scope) = self.open.pop()?;
        self.live.remove(&scope);
        Some(construct)
    }

    /// Checks that code can be appended here.
    fn in_code(&self) -> Step<()> {
        match self.open.last() {
            None => Err("code is outside any definition".to_owned()),
            Some((Construct::Group(_), _)) => Err("a group's members must be defined before other code".to_owned()),
            Some((Construct::Control(control::Control::Match(_)), _)) => Err("code is between arms".to_owned()),
            Some(_) => Ok(()),
        }
    }

    /// Checks that code appended here can use a variable.
    fn read(&self, var: Var) -> Step<modc_ir::Var> {
        self.in_code()?;
        if self.live.contains(&var.scope) { Ok(var.core) } else { Err("a variable is used outside its scope".into()) }
    }

    fn at_top_level(&self) -> Step<()> {
        if self.open.is_empty() { Ok(()) } else { Err("the previous definition has not ended".to_owned()) }
    }

    /// Checks that no code that may run now can reach a value that has not been set.
    fn promises_kept(&self) -> Step<()> {
        self.promised.first().map_or(Ok(()), |name| Err(format!("{name} is used before it is defined")))
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("module", &self.module).finish_non_exhaustive()
    }
}

fn misplaced<T>(method: &str) -> Step<T> {
    Err(format!("`{method}` does not fit the construct that is open"))
}
