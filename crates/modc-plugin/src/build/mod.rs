//! Builds Core.
//!
//! Core's own builder trusts its caller. This one keeps a stack of the constructs that are open and follows the
//! [`flow`] of control, so that a mistake in a front end is an error and never a panic or a miscompile.

mod construct;
mod control;
mod expression;
mod flow;
mod function;
mod handle;
mod label;
mod place;
mod trusted;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::atomic::{AtomicU32, Ordering};

use modc_ir::{Directive, Position, Renumbering};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::name::{Rules, check_module};
use crate::{Error, ErrorKind, Module, Name};
use construct::{Construct, Control};
use flow::{BlockId, Flow, Step};
use handle::NO_BUILDER;
pub use handle::{Arm, Handler, Label, Match, Var};

/// Describes one module, in the order in which its code runs.
///
/// A module is a list of definitions: [functions](Builder::begin_function), [values](Builder::begin_value) and
/// [effects](Builder::begin_effect), which are statements that run when the module starts. Inside a definition,
/// each call appends an operation and gives its result as a [`Var`].
///
/// Each `begin_` method opens a construct, and constructs nest. [Labels](Builder::label) give the same control without
/// nesting, and the two mix freely. The builder finds what closures capture and which calls are tail calls; those run
/// in constant space.
///
/// | made by | its operations | it may also use |
/// | --- | --- | --- |
/// | [`new`](Builder::new) | check their operands, so the module cannot corrupt memory | |
/// | [`trusted`](Builder::trusted) | trust their operands | C, and every [`Operation`](crate::Operation) |
/// | [`typed`](Builder::typed) | trust their operands | those, and [promises](Builder::promise) that unbox values |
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
    /// Tells its variables and labels from those of every other builder.
    id: u32,
    trust: Trust,
    module: String,
    source: String,
    position: Position,
    directives: Vec<Directive>,
    /// By the header of a constructor.
    formats: BTreeMap<u64, Vec<u8>>,
    control: modc_ir::Control,
    libraries: Vec<SmolStr>,
    max_pattern_depth: usize,
    /// Innermost last.
    open: Vec<Construct>,
    flow: Flow,
    /// What [`fresh_name`](Builder::fresh_name) has given, and nothing has defined yet.
    reserved: FxHashSet<Name>,
    defined: FxHashSet<Name>,
    exports: Vec<Name>,
    /// The names of this module that were used ahead of their definitions.
    promised: BTreeSet<Name>,
    /// How many bindings each arm to come has, the next one last. It is kept up after a mistake too.
    bindings: Vec<usize>,
    mistake: Option<Error>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Trust {
    Checked,
    Trusted,
    Typed,
}

/// The module.
impl Builder {
    /// Begins a module that cannot corrupt memory, whatever it says. [`Name`] says which names are allowed.
    pub fn new(module: &str) -> Builder {
        Builder::with(module, Trust::Checked)
    }

    /// Begins a module whose front end vouches for its code. A wrong operand may then corrupt memory.
    ///
    /// [`operate`](Builder::operate), [`branch`](Builder::branch), [`begin_if`](Builder::begin_if),
    /// [`field`](Builder::field), [`constructor_field`](Builder::constructor_field) and
    /// [`set_field`](Builder::set_field) then add no check of an operand's kind, while
    /// [`operate_checked`](Builder::operate_checked) still does. Indices, overflow and the fields of records are
    /// checked in any module, and so are the operands of an operation that takes several kinds, such as `add`.
    pub fn trusted(module: &str) -> Builder {
        Builder::with(module, Trust::Trusted)
    }

    /// Like [`trusted`](Builder::trusted), for a statically typed language.
    ///
    /// It vouches that each variable, reference and array holds values of one type, and that no code asks what kind of
    /// value a tuple or a cell is. Such objects are then unboxed even where unknown code sees them. So only typed
    /// modules may use its exports, and only at their types.
    pub fn typed(module: &str) -> Builder {
        Builder::with(module, Trust::Typed)
    }

    fn with(module: &str, trust: Trust) -> Builder {
        static NEXT: AtomicU32 = AtomicU32::new(NO_BUILDER + 1);
        let core = modc_ir::Builder::new(module);
        let mut builder = Builder {
            core: if trust == Trust::Typed { core.typed() } else { core },
            id: NEXT.fetch_add(1, Ordering::Relaxed).max(NO_BUILDER + 1),
            trust,
            module: module.to_owned(),
            source: module.to_owned(),
            position: Position { line: 1, column: 1 },
            directives: Vec::new(),
            formats: BTreeMap::new(),
            control: modc_ir::Control::NONE,
            libraries: Vec::new(),
            max_pattern_depth: crate::limits::PATTERN_DEPTH,
            open: Vec::new(),
            flow: Flow::new(),
            reserved: FxHashSet::default(),
            defined: FxHashSet::default(),
            exports: Vec::new(),
            promised: BTreeSet::new(),
            bindings: Vec::new(),
            mistake: None,
        };
        builder.step(|b| check_module(module, b.rules()));
        builder
    }

    /// Lets other modules use one of this module's functions or values.
    ///
    /// The fewer exports, the more the optimiser knows. A program's main module needs none.
    pub fn export(&mut self, name: &str) {
        self.exports.push(Name::new(&self.module, name));
    }

    /// Compiles the module for `continuations`, which the operation `call_cc` needs, for `signals`, or for both with a
    /// comma between them.
    ///
    /// A continuation or a signal can interrupt any function, so all modules of a program are compiled alike. If you
    /// take the steps yourself, each module must therefore say the same here. With a `Compiler`, only a module that
    /// needs it says so, both here and through [`Language::control`](crate::Language::control).
    pub fn control(&mut self, kinds: &str) {
        self.step(|b| kinds.parse().map(|control| b.control = b.control | control));
    }

    /// Allows patterns that nest more than [`PATTERN_DEPTH`](crate::limits::PATTERN_DEPTH) deep. The thread then needs
    /// a kilobyte of stack for each level.
    pub fn max_pattern_depth(&mut self, depth: usize) {
        self.max_pattern_depth = depth;
    }

    /// Gives the module, or the first mistake in its description.
    ///
    /// # Errors
    ///
    /// [`Invalid`](ErrorKind::Invalid). It has the [position](Error::position) of the mistake, unless only
    /// [`Module::verify`] found that.
    pub fn finish(mut self) -> Result<Module, Error> {
        self.step(|b| b.at_top_level().and_then(|()| b.promises_kept()).and_then(|()| b.export_all()));
        if let Some(mistake) = self.mistake {
            return Err(mistake);
        }
        let (mut core, mut places) =
            self.core.finish().map_err(|it| Error::at(ErrorKind::Invalid, &self.source, it.position, &it.message))?;
        core.mark_library(&mut places, Name::is_library);
        self.directives.sort_by_key(|directive| directive.at);
        let places = places.renumbered(Renumbering::new(self.directives)).with_formats(self.formats);
        let module =
            Module::new(modc_ir::Module { control: self.control, ..core }, places, self.source, self.libraries);
        if self.trust == Trust::Checked {
            module.verify()?;
        }
        Ok(module)
    }

    fn export_all(&mut self) -> Step<()> {
        if let Some(name) = self.exports.iter().find(|name| !self.defined.contains(name)) {
            return Err(crate::module::no_export(name));
        }
        self.exports.drain(..).for_each(|name| self.core.export(name.0));
        Ok(())
    }

    /// Does `work` unless there has been a mistake, and keeps the one that it makes.
    fn step<T>(&mut self, work: impl FnOnce(&mut Builder) -> Step<T>) -> Option<T> {
        if self.mistake.is_some() {
            return None;
        }
        work(self).map_err(|message| self.fail(&message)).ok()
    }

    #[cold]
    fn fail(&mut self, message: &str) {
        self.mistake.get_or_insert_with(|| Error::at(ErrorKind::Invalid, &self.source, self.position, message));
    }

    /// A step that gives a variable.
    fn var(&mut self, work: impl FnOnce(&mut Builder) -> Step<Var>) -> Var {
        self.step(work).unwrap_or(Var::VOID)
    }

    /// A step that gives `count` variables, even after a mistake.
    fn vars(&mut self, count: usize, work: impl FnOnce(&mut Builder) -> Step<Vec<Var>>) -> Vec<Var> {
        self.step(work).unwrap_or_else(|| vec![Var::VOID; count])
    }

    /// A variable that the current block has just made.
    fn own(&self, core: modc_ir::Var) -> Var {
        Var { core, block: self.flow.current(), builder: self.id }
    }

    /// Variables that a block has from its start.
    fn own_all(&self, block: BlockId, vars: Vec<modc_ir::Var>) -> Vec<Var> {
        vars.into_iter().map(|core| Var { core, block, builder: self.id }).collect()
    }

    /// Checks that code can be appended here.
    fn in_code(&self) -> Step<()> {
        match self.open.last() {
            None => Err("code is outside any definition".to_owned()),
            Some(Construct::Group(_)) => Err("a group's members must be defined before other code".to_owned()),
            Some(Construct::Control(Control::Match(_))) => Err("code is between arms".to_owned()),
            Some(_) => Ok(()),
        }
    }

    /// Checks that code appended here can use a variable as any value.
    fn read(&self, var: Var) -> Step<modc_ir::Var> {
        let core = self.operand(var)?;
        if self.trust == Trust::Checked {
            self.core.check_value(core)?;
        }
        Ok(core)
    }

    fn read_all(&self, vars: &[Var]) -> Step<Vec<modc_ir::Var>> {
        self.in_code()?;
        vars.iter().map(|&var| self.read(var)).collect()
    }

    /// Checks only that a variable is in scope here.
    fn operand(&self, var: Var) -> Step<modc_ir::Var> {
        self.in_code()?;
        let core = self.known(var)?;
        if self.flow.sees(var.block) { Ok(core) } else { Err(OUT_OF_SCOPE.to_owned()) }
    }

    /// Checks only that a variable is this builder's.
    fn known(&self, var: Var) -> Step<modc_ir::Var> {
        if var.builder == self.id { Ok(var.core) } else { Err(OUT_OF_SCOPE.to_owned()) }
    }

    fn at_top_level(&self) -> Step<()> {
        if self.open.is_empty() { Ok(()) } else { Err("the previous definition has not ended".to_owned()) }
    }

    /// Checks that no code that may run now can reach a value that has not been set.
    fn promises_kept(&self) -> Step<()> {
        self.promised.first().map_or(Ok(()), |name| Err(format!("{name} is used before it is defined")))
    }

    fn needs(&self, trust: Trust, what: &str) -> Step<()> {
        let needed = if trust == Trust::Typed { "typed" } else { "trusted" };
        if self.trust >= trust { Ok(()) } else { Err(format!("only a {needed} module may use {what}")) }
    }

    fn rules(&self) -> Rules {
        if self.trust == Trust::Checked { Rules::Strict } else { Rules::Loose }
    }
}

const OUT_OF_SCOPE: &str = "a variable is used outside its scope";

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("module", &self.module).finish_non_exhaustive()
    }
}

fn misplaced<T>(method: &str) -> Step<T> {
    Err(format!("`{method}` does not fit the construct that is open"))
}
