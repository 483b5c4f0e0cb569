//! The static semantics: checks a file's tree, and gives its code as [`Item`]s and its declarations as entries.
//!
//! After an error a name is bound all the same, at a type that fits everything, so one run finds the next error too.

mod ascribe;
mod coerce;
mod coverage;
mod datatype;
mod declaration;
mod expression;
mod functor;
mod import;
mod lexical;
mod lookup;
mod overload;
mod pattern;
mod settle;
mod signature;
mod structure;
mod ty;
mod tyvars;
mod undecided;
mod unused;
mod value;

use std::rc::Rc;

use modc_ir::report::{Report, Reported};
use modc_ir::{Builder, Name};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use crate::env::Entry;
use crate::imports::Imports;
use crate::syntax::ast::{Ident, Program, Span, Symbol};
use crate::term::{Expansion, Item, ItemKind, Local, LocalInfo, symbol};
use crate::types::{Clash, Equality, Inference, Printer, Representation, Sort, Tycon, TyconInfo, Type};
use crate::{Dialect, ResolveScope, Unit, Usage, Verdict};
use lexical::Lexical;
use settle::Pending;
use undecided::Undecided;
use unused::Uses;

pub(crate) struct Checked {
    pub items: Vec<Item>,
    /// In order, so a later one hides an earlier one of the same name.
    pub declarations: Vec<(Symbol, Entry)>,
    pub usage: Usage,
    pub locals: Vec<LocalInfo>,
    pub types: Inference,
    pub report: Report,
}

/// `builder` gives out the names of the top-level values.
pub(crate) fn check(program: &Program, unit: &Unit<'_>, imports: &mut Imports<'_>, builder: &mut Builder) -> Checked {
    let mut checker = Checker {
        module: unit.identity.into(),
        imports,
        builder,
        report: Report::default(),
        types: Inference::default(),
        scope: Lexical::default(),
        uses: Uses::new(unit.dialect.checks.warn_unused),
        tyvars: Vec::new(),
        context: Context { dialect: unit.dialect, application: None, expansion: None, makes_code: true },
        prefix: SmolStr::default(),
        depth: 0,
        paths: FxHashMap::default(),
        pending: Vec::new(),
        monomorphic: Vec::new(),
        undecided: Undecided::default(),
        locals: Vec::new(),
        items: Vec::new(),
        expanded: 0,
        components: 0,
    };
    for group in &program.groups {
        checker.declarations(group, &mut Vec::new());
        if unit.dialect.resolve_scope < ResolveScope::Program {
            checker.settle(0);
        }
    }
    checker.settle(0);
    let decisions = checker.determine_the_rest();
    let Checker { items, mut scope, uses, imports, locals, types, mut report, .. } = checker;
    let declared = scope.leave(lexical::Mark::START);
    // An error may have hidden a use.
    let usage = if imports.met_faults() || report.errors() > 0 {
        Usage::default()
    } else {
        uses.finish(&declared, &mut report)
    };
    let declarations = declared.into_iter().map(|bound| (bound.name, bound.entry)).chain(decisions).collect();
    Checked { items, declarations, usage, locals, types, report }
}

struct Checker<'a, 's> {
    module: SmolStr,
    imports: &'a mut Imports<'s>,
    builder: &'a mut Builder,
    report: Report,
    types: Inference,
    scope: Lexical,
    uses: Uses,
    /// The type variables in scope, innermost last.
    tyvars: Vec<(Symbol, Type)>,
    context: Context,
    /// What the paths of declarations begin with here, such as `Geo.Point.`.
    prefix: SmolStr,
    /// How many `let` expressions are around.
    depth: usize,
    /// How often each path was given to a type, an exception or a functor.
    paths: FxHashMap<SmolStr, u32>,
    pending: Vec<Pending>,
    /// The top-level variables that the value restriction has kept from being polymorphic.
    monomorphic: Vec<(Ident, Type, bool)>,
    undecided: Undecided,
    locals: Vec<LocalInfo>,
    items: Vec<Item>,
    /// How many bytes of functors' text have been checked again.
    expanded: usize,
    /// How many components the structures and signatures have had so far.
    components: usize,
}

/// What changes inside a functor.
#[derive(Clone)]
struct Context {
    dialect: Dialect,
    /// While a functor's body is checked again: the outermost application, at which any fault is reported.
    application: Option<Span>,
    expansion: Option<Rc<Expansion>>,
    /// It is false while a functor's own declaration is checked.
    makes_code: bool,
}

/// Diagnostics.
impl Checker<'_, '_> {
    fn error(&mut self, span: Span, message: impl Into<String>) -> Reported<'_> {
        match self.context.application {
            // The functor's declaration has had the same complaint.
            Some(_) if self.report.errors() > 0 || self.imports.met_faults() => Reported::NOTHING,
            Some(application) => self.report.error(application, format!("inside this functor, {}", message.into())),
            None => self.report.error(span, message),
        }
    }

    fn judge(&mut self, verdict: Verdict, span: Span, message: impl Into<String>) -> Reported<'_> {
        match verdict {
            _ if self.context.application.is_some() => Reported::NOTHING,
            Verdict::Ignore => Reported::NOTHING,
            Verdict::Warn => self.report.warning(span, message),
            Verdict::Error => self.report.error(span, message),
        }
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.types, self.context.dialect.default_types, self.tyvars.iter().map(|(name, _)| name))
    }

    /// Unifies the type that something should have with the one that it has. `what` names it, as "this pattern".
    fn expect(&mut self, span: Span, wanted: &Type, found: &Type, what: impl FnOnce() -> String) -> bool {
        let Err(clash) = self.types.unify(wanted, found) else { return true };
        let mut printer = self.printer();
        let message = format!("{} should have type {}, but has type {}", what(), printer.ty(wanted), printer.ty(found));
        let help = explain(&mut printer, &clash);
        self.error(span, message).maybe_help(help);
        for ty in [wanted, found] {
            // That its fields stay unknown is no further error.
            if self.types.unsolved(ty).is_some_and(|variable| matches!(variable.sort, Sort::Record(_))) {
                self.types.force(ty, Type::error());
            }
        }
        false
    }
}

fn explain(printer: &mut Printer<'_>, clash: &Clash) -> Option<String> {
    Some(match clash {
        Clash::Different => format!("there are two different types named `{}`", printer.homonym()?),
        Clash::Circular => "the type would have to contain itself".into(),
        Clash::NoEquality(ty) => format!("values of type {} cannot be compared with `=`", printer.ty(ty)),
        Clash::NotInClass(class) => format!("the overloaded operators here work on {}", class.describe()?),
        Clash::NoField(label) => format!("the record has no field `{label}`"),
        Clash::Explicit(name) => format!("`{name}` stands for every type, so it cannot be made a particular one"),
        Clash::DeclaredLater(tycon) => format!("the type `{}` would be used outside its declaration", tycon.name),
    })
}

/// Names that stay the same when text moves.
impl Checker<'_, '_> {
    /// The name of a top-level value, function or initializer.
    fn global_name(&mut self, label: &str) -> Name {
        if !self.context.makes_code {
            return Name::new(self.module.clone(), "");
        }
        self.builder.fresh_name(&format!("{}{}", self.prefix, symbol(label)))
    }

    /// Counts are kept apart by `sort` and by where the declaration stands, so that an edit inside a function renames
    /// nothing outside it.
    fn unique_name(&mut self, sort: &str, path: &str) -> Name {
        let place = if self.depth > 0 {
            "let "
        } else if self.context.makes_code {
            ""
        } else {
            "functor "
        };
        let key = format_smolstr!("{place}{sort} {path}");
        let count = self.paths.entry(key.clone()).or_default();
        *count += 1;
        Name::new(self.module.clone(), format_smolstr!("{key} {count}"))
    }

    fn path_to(&self, name: &str) -> SmolStr {
        format_smolstr!("{}{name}", self.prefix)
    }

    /// A new type. A `flexible` one is bound by a signature.
    fn new_tycon(&mut self, name: SmolStr, arity: usize, equality: Equality, kind: TyconKind) -> Tycon {
        let (is_flexible, representation, born) = match kind {
            TyconKind::Flexible => (true, Representation::Any.into(), 0),
            TyconKind::Rigid(representation) => (false, representation.into(), self.types.tick()),
            TyconKind::Wrapper => (false, Default::default(), self.types.tick()),
            TyconKind::StandIn(representation) => (true, representation.into(), self.types.tick()),
        };
        let id = self.unique_name(if is_flexible { "spec" } else { "type" }, &name).digest();
        let hidden = Default::default();
        Tycon::new(TyconInfo { id, name, arity, representation, hidden, is_flexible, born, equality: equality.into() })
    }

    fn new_local(&mut self, name: &Ident, ty: &Type) -> Local {
        self.locals.push(LocalInfo { name: name.name.clone(), span: name.span, ty: ty.clone(), is_passed: false });
        Local(self.locals.len() as u32 - 1)
    }

    fn add_item(&mut self, kind: ItemKind) {
        if self.context.makes_code {
            self.items.push(Item { kind, expansion: self.context.expansion.clone() });
        }
    }
}

#[derive(Clone, Copy)]
enum TyconKind {
    Flexible,
    Rigid(Representation),
    /// A datatype whose values are the arguments of its one constructor.
    Wrapper,
    /// It hides a type of a functor's argument inside the body, and is realised in the result. Or it stands for a type
    /// that a [later file](undecided) may decide.
    StandIn(Representation),
}
