//! From checked terms to Core.
//!
//! Each top-level function is a function of the module, and each other top-level binding an initializer. A record is a
//! tuple in the order of its labels, and a character an integer.

mod apply;
mod constant;
mod convert;
mod expression;
mod formats;
mod history;
mod matching;
mod operator;

use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use modc_plugin::{Builder, Constructor, Module, Name, Promise, Var};
use modc_source::Position;
use modc_source::report::Report;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use crate::Terms;
use crate::env::{Access, Passing};
use crate::syntax::ast::Span;
use crate::term::{Binding, Item, Local, LocalInfo, Segment, Term};
use crate::types::{Base, Inference, Representation, Type};

/// A segment in which no access is late and no type is a functor's.
pub(crate) struct ResolvedSegment {
    pub segment: Segment,
    pub terms: Arc<Terms>,
    pub is_of_functor: bool,
    /// If it is from another file than its module: the application there that leads to it.
    pub applied_at: Option<Span>,
}

/// Gives a value of one of the Basis Library's structures.
pub(crate) type LibraryLookup<'a> = &'a mut dyn FnMut(&str, &str) -> Option<Access>;

/// `own` are the terms of the module's file. The module exports nothing yet.
pub(crate) fn module(
    identity: &str,
    parts: &[ResolvedSegment],
    own: &Terms,
    library: LibraryLookup<'_>,
    report: &mut Report,
) -> Option<Module> {
    let (mut b, types, (vars, passing, starts, history, described)) =
        (Builder::typed(identity), &Inference::default(), Default::default());
    // The parser bounds a pattern's depth.
    b.max_pattern_depth(usize::MAX);
    for it in own.directives.directives() {
        b.line_directive(it.at.into(), it.to.into(), it.file.as_deref());
    }
    let (terms, locals, applied_at) = (own, &[][..], None);
    let mut lowerer = Lowerer {
        b,
        own,
        library,
        report,
        types,
        terms,
        applied_at,
        locals,
        vars,
        passing,
        starts,
        history,
        described,
    };
    for part in parts {
        (lowerer.terms, lowerer.applied_at) = (&part.terms, part.applied_at);
        for item in &part.segment.items {
            // No nested function may take one of these paths.
            item.names().for_each(|name| _ = lowerer.b.fresh_name(name.name()));
            if let Item::Function(name, function) = item {
                lowerer.starts.insert(name.clone(), lowerer.place(function.span));
            }
        }
    }
    for part in parts {
        (lowerer.terms, lowerer.applied_at, lowerer.locals) = (&part.terms, part.applied_at, &part.segment.locals);
        (lowerer.vars, lowerer.passing) = (vec![None; part.segment.locals.len()], FxHashMap::default());
        part.segment.items.iter().for_each(|item| lowerer.item(item, part.is_of_functor));
    }
    let code = lowerer.b.finish().map_err(|error| {
        let offset = error.position().map_or(0, |position| own.lines.offset(position.into()));
        report.error(offset..offset, error.message());
    });
    code.ok().filter(|_| report.errors() == 0)
}

struct Lowerer<'a, 's> {
    b: Builder,
    own: &'a Terms,
    library: LibraryLookup<'s>,
    report: &'a mut Report,
    /// The types hold no variables, so this is empty.
    types: &'a Inference,
    /// These three are of the part that is being lowered.
    terms: &'a Terms,
    applied_at: Option<Span>,
    locals: &'a [LocalInfo],
    /// By local, once it is bound.
    vars: Vec<Option<Var>>,
    /// How the local functions take their arguments.
    passing: FxHashMap<Local, Rc<[Passing]>>,
    /// Where the module's top-level functions are.
    starts: FxHashMap<Name, CodePosition>,
    history: History,
    /// Those whose arguments have been described.
    described: FxHashSet<Constructor>,
}

/// A position in the module's file, and for code from another file's functor the one there.
type CodePosition = (Position, Option<(Name, Position)>);

fn go_to(b: &mut Builder, (position, written): &CodePosition) {
    b.at(position.line, position.column);
    b.written_at(written.as_ref().map(|(file, position)| (file, position.line, position.column)));
}

impl Lowerer<'_, '_> {
    fn item(&mut self, item: &Item, is_of_functor: bool) {
        match item {
            Item::Function(name, function) => {
                self.at(function.span);
                let params = self.b.begin_function(name.name(), function.passing.iter().map(|it| it.width()).sum());
                let result = self.function_body(
                    name.name(),
                    &function.rules,
                    &function.passing,
                    &params,
                    &function.ty,
                    function.span,
                );
                self.b.end_definition(result);
            }
            Item::Value(name, binding, globals) => {
                if let Binding::Value(_, _, span) = binding {
                    self.at(*span);
                }
                let function = is_of_functor.then(|| self.partial_application(binding, globals)).flatten();
                self.b.begin_named_effect(name.name());
                match function {
                    Some(function) => self.vars[globals[0].0.0 as usize] = Some(self.b.global(&function)),
                    None => self.binding(binding),
                }
                for (local, global) in globals {
                    self.at(self.locals[local.0 as usize].span);
                    self.b.define(global.name(), self.var(*local));
                }
                let unit = self.b.unit();
                self.b.end_definition(unit);
            }
        }
    }

    fn place(&self, span: Span) -> CodePosition {
        let written = self.terms.lines.position(span.start as usize);
        let Some(at) = self.applied_at else { return (written, None) };
        (self.own.lines.position(at.start as usize), Some((self.terms.file.clone(), written)))
    }

    fn at(&mut self, span: Span) {
        let place = self.place(span);
        go_to(&mut self.b, &place);
    }

    fn var(&self, local: Local) -> Var {
        self.vars[local.0 as usize].expect("a variable is bound before it is used")
    }

    fn bind(&mut self, local: Local, var: Var) {
        self.b.name(var, &self.locals[local.0 as usize].name);
        self.promise(var, &self.locals[local.0 as usize].ty);
        self.vars[local.0 as usize] = Some(var);
    }

    /// What knowing a type says about unboxing its values, or hiding them from the collector.
    fn promise_of(&self, ty: &Type) -> Option<Promise> {
        Some(match self.types.representation(ty) {
            Representation::Any => return None,
            Representation::Int => Promise::Int,
            Representation::Machine(ty) => Promise::Machine(ty),
            Representation::Tuple(_) => Promise::Tuple,
            Representation::Packed { element, is_vector: true } => Promise::Vector(element),
            Representation::Packed { element, is_vector: false } => Promise::Array(element),
            _ if Base::of(self.types.resolve(ty)) == Some(Base::Bool) => Promise::Bool,
            Representation::String | Representation::Identity | Representation::Other => Promise::Other,
        })
    }

    fn promise(&mut self, var: Var, ty: &Type) -> Var {
        self.promise_of(ty).into_iter().for_each(|promise| self.b.promise(var, promise));
        var
    }

    /// For `--cfa type`. All type variables hash alike, and so does what lies past the first few dozen nodes.
    fn type_digest(&self, ty: &Type) -> u32 {
        let (mut hasher, mut work) = (FxHasher::default(), vec![ty]);
        for _ in 0..32 {
            let Some(ty) = work.pop().map(|ty| self.types.resolve(ty)) else { break };
            (std::mem::discriminant(ty.head()), ty.tycon().map(|tycon| tycon.id), ty.args().len()).hash(&mut hasher);
            work.extend(ty.args().iter().take(32));
        }
        hasher.finish() as u32
    }
}

#[derive(Default)]
pub(super) struct History {
    /// The names of the functions around the code at hand, each with a dot after it.
    path: String,
    tail_calls: FxHashSet<*const Term>,
}
