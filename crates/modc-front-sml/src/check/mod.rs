//! The static semantics: checks a file's tree, and gives its code as [bodies](Body) and its declarations as entries.
//!
//! After an error a name is bound all the same, at a type that fits everything, so one run finds the next error too.

mod ascribe;
mod border;
mod coerce;
mod coverage;
mod datatype;
mod declaration;
mod echo;
mod expression;
mod functor;
mod import;
mod lexical;
mod lookup;
mod mismatch;
mod missing;
mod overload;
mod pattern;
mod present;
mod probe;
mod settle;
mod signature;
mod state;
mod structure;
mod ty;
mod tyvars;
mod undecided;
mod unused;
mod value;

use std::collections::BTreeMap;
use std::sync::Arc;

use modc_plugin::Name;
use modc_source::report::{Report, Reported};
use rustc_hash::FxHashSet;
use smol_str::{SmolStr, format_smolstr};

use crate::env::{Directory, EnvEntry, Location};
use crate::error_context::{ErrorContext, Subject};
use crate::imports::Imports;
use crate::syntax::ast::{Ident, Program, Span, Symbol};
use crate::term::{Body, Item, Local, LocalInfo, symbol};
use crate::types::{Equality, Inference, Printer, Representation, Tycon, TyconInfo, Type};
use crate::{Border, Dialect, ErrorContexts, InputFile, Missing, ResolveScope, Usage, Verdict};
pub(crate) use coerce::read_in_place;
pub use echo::{Datum, Held, echo, echoed_values};
use lexical::Lexical;
pub(crate) use probe::origins;
pub use probe::{complete, describe};
use state::{OpenBody, Pending, Probe, Unbound, Undecided, Uses};

pub(crate) struct CheckedBodies {
    /// The file's top level is the last.
    pub bodies: Vec<Body>,
    /// In order, so a later one hides an earlier one of the same name.
    pub declarations: Vec<(Symbol, EnvEntry)>,
    pub usage: Usage,
    pub types: Inference,
    pub report: Report,
    /// Whether it opens something faulty at its top level, which might have declared any name.
    pub is_partial: bool,
    pub missing: Vec<Missing>,
    pub error_contexts: ErrorContexts,
    pub borders: Vec<Border>,
}

pub(crate) fn check(program: &Program, unit: &InputFile<'_>, imports: &mut Imports<'_>) -> CheckedBodies {
    let mut checker = Checker::new(unit, imports);
    checker.program(program);
    let missing = checker.report_unbound();
    let decisions = checker.determine_the_rest();
    let declared = checker.scope.leave(lexical::Mark::START);
    let top = checker.end_body(reachable(&declared));
    let Checker { mut bodies, uses, imports, types, mut report, scope, error_contexts, borders, .. } = checker;
    bodies.push(top);
    // An error may have hidden a use.
    let usage = if imports.met_faults() || report.errors() > 0 {
        Usage::default()
    } else {
        uses.finish(&declared, &mut report)
    };
    let declarations = declared.into_iter().map(|bound| (bound.name, bound.entry)).chain(decisions).collect();
    CheckedBodies {
        bodies,
        declarations,
        usage,
        types,
        report,
        is_partial: scope.is_partial,
        missing,
        error_contexts,
        borders,
    }
}

/// All that a file's clients can reach through its declarations, also by applying its functors.
fn reachable(declared: &[lexical::Bound]) -> Location {
    let latest: BTreeMap<_, _> = declared.iter().map(|it| ((it.entry.namespace(), &it.name), &it.entry)).collect();
    let mut work: Vec<&EnvEntry> = latest.into_values().collect();
    let (mut all, mut seen) = (Directory::default(), FxHashSet::default());
    while let Some(entry) = work.pop() {
        let key = format_smolstr!("{}", all.values.len() + all.structures.len());
        match entry {
            EnvEntry::Value(value) => _ = all.values.insert(key, value.access.clone()),
            EnvEntry::Structure(env) => _ = all.structures.insert(key, env.whereabouts()),
            EnvEntry::Functor(functor) if seen.insert(&functor.name) => work.extend(&functor.closure),
            _ => {}
        }
    }
    Location::Directory(Arc::new(all))
}

struct Checker<'a, 's> {
    dialect: Dialect,
    source: &'a str,
    imports: &'a mut Imports<'s>,
    report: Report,
    /// The errors for these are not in the report until the end.
    unbound: Vec<Unbound>,
    error_contexts: ErrorContexts,
    probe: Option<Box<Probe>>,
    borders: Vec<Border>,
    types: Inference,
    scope: Lexical,
    uses: Uses,
    /// The type variables in scope, innermost last.
    tyvars: Vec<(Symbol, Type)>,
    /// What the paths of types begin with here, such as `Geo.Point.`.
    prefix: SmolStr,
    /// The same for values, which differs inside the argument of a functor.
    code_prefix: SmolStr,
    /// How many `let` expressions are around.
    depth: usize,
    body: OpenBody,
    /// Those of the functors so far.
    bodies: Vec<Body>,
    pending: Vec<Pending>,
    /// The top-level variables that the value restriction has kept from being polymorphic.
    monomorphic: Vec<(Ident, Type, bool)>,
    undecided: Undecided,
    /// These two are of the body's current segment.
    locals: Vec<LocalInfo>,
    items: Vec<Item>,
    /// How many components the structures and signatures have had so far.
    components: usize,
}

impl<'a, 's> Checker<'a, 's> {
    fn new(unit: &InputFile<'a>, imports: &'a mut Imports<'s>) -> Checker<'a, 's> {
        Checker {
            dialect: unit.dialect,
            imports,
            report: Report::default(),
            types: Inference::default(),
            scope: Lexical::default(),
            uses: Uses::new(unit.dialect.checks.warn_unused),
            tyvars: Vec::new(),
            prefix: SmolStr::default(),
            code_prefix: SmolStr::default(),
            depth: 0,
            body: OpenBody::new(unit.identity.into(), 0),
            bodies: Vec::new(),
            pending: Vec::new(),
            monomorphic: Vec::new(),
            undecided: Undecided::default(),
            locals: Vec::new(),
            items: Vec::new(),
            components: 0,
            source: unit.source,
            unbound: Vec::new(),
            error_contexts: ErrorContexts::default(),
            probe: None,
            borders: Vec::new(),
        }
    }

    fn program(&mut self, program: &Program) {
        for group in &program.groups {
            self.declarations(group, &mut Vec::new());
            if self.dialect.resolve_scope < ResolveScope::Program {
                self.settle(0);
            }
        }
        self.settle(0);
        if !self.unbound.is_empty() {
            self.explain_unbound(0, program.groups.iter().flatten());
        }
    }
}

/// Diagnostics.
impl Checker<'_, '_> {
    fn error(&mut self, span: Span, message: impl Into<String>) -> Reported<'_> {
        // What was opened in vain may have given any name another meaning.
        if self.scope.is_partial {
            self.imports.excuse();
            return Reported::NOTHING;
        }
        self.report.error(span, message)
    }

    fn judge(&mut self, verdict: Verdict, span: Span, message: impl Into<String>) -> Reported<'_> {
        match verdict {
            Verdict::Ignore => Reported::NOTHING,
            Verdict::Warn => self.report.warning(span, message),
            Verdict::Error => self.report.error(span, message),
        }
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.types, self.dialect.default_types, self.tyvars.iter().map(|(name, _)| name))
    }

    fn errors(&self) -> usize {
        self.report.errors() + self.unbound.len()
    }

    /// Notes what the error with this span and message is about.
    fn note_context(&mut self, span: Span, message: &str, subject: Option<Subject>) {
        let subject = subject.filter(|_| !self.report.is_full());
        self.error_contexts.0.extend(subject.map(|subject| ErrorContext {
            span,
            message: message.to_owned(),
            subject,
        }));
    }
}

/// Names that stay the same when text moves.
impl Checker<'_, '_> {
    /// The name of a top-level value, function or initializer.
    fn global_name(&mut self, label: &str) -> Name {
        let wanted = format_smolstr!("{}{}", self.code_prefix, symbol(label));
        let mut path = wanted.clone();
        while self.body.globals.contains_key(&path) {
            let count = self.body.globals.entry(wanted.clone()).or_default();
            *count += 1;
            path = format_smolstr!("{wanted}#{count}");
        }
        self.body.globals.insert(path.clone(), 1);
        Name::new(&self.body.id, &path)
    }

    /// Counts are kept apart by `sort` and by where the declaration stands, so that an edit inside a function renames
    /// nothing outside it.
    fn unique_name(&mut self, sort: &str, path: &str) -> Name {
        let key = format_smolstr!("{}{sort} {path}", if self.depth > 0 { "let " } else { "" });
        let count = self.body.paths.entry(key.clone()).or_default();
        *count += 1;
        Name::new(&self.body.id, &format_smolstr!("{key} {count}"))
    }

    fn path_to(&self, name: &str) -> SmolStr {
        format_smolstr!("{}{name}", self.prefix)
    }

    fn new_tycon(&mut self, name: SmolStr, arity: usize, equality: Equality, kind: TyconKind) -> Tycon {
        let is_bound = matches!(kind, TyconKind::Specified | TyconKind::Parameter);
        let owner_functor = if is_bound { 0 } else { self.body.owner_functor };
        let representation = match kind {
            TyconKind::Rigid(representation) => representation.into(),
            TyconKind::Wrapper => Default::default(),
            _ => Representation::Any.into(),
        };
        let is_undecided = matches!(kind, TyconKind::Undecided);
        let is_flexible = is_bound || owner_functor != 0 || is_undecided;
        let born = if let TyconKind::Specified = kind { 0 } else { self.types.tick() };
        let id = self.unique_name(if is_bound { "spec" } else { "type" }, &name).digest();
        Tycon::new(TyconInfo {
            representation,
            is_flexible,
            is_undecided,
            owner_functor,
            born,
            ..TyconInfo::rigid(id, name, arity, equality)
        })
    }

    fn new_local(&mut self, name: &Ident, ty: &Type) -> Local {
        self.locals.push(LocalInfo { name: name.name.clone(), span: name.span, ty: ty.clone(), is_passed: false });
        Local(self.locals.len() as u32 - 1)
    }
}

#[derive(Clone, Copy)]
enum TyconKind {
    /// A signature binds it.
    Specified,
    /// A functor's parameter binds it.
    Parameter,
    Rigid(Representation),
    /// A datatype whose values are the arguments of its one constructor.
    Wrapper,
    /// A [later file](undecided) or an application may decide it.
    Undecided,
}
