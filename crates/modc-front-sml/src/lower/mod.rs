//! From checked terms to Core.
//!
//! Each top-level function is a function of the module, and each other top-level binding an initializer. A record is a
//! tuple in the order of its labels, and a character an integer.

mod apply;
mod constant;
mod convert;
mod expression;
mod history;
mod matching;
mod operator;

use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use modc_ir::report::Report;
use modc_ir::{Builder, Kind, Module, Name, Op, Position, Promise, SourceMap, Var};
use rustc_hash::{FxHashMap, FxHasher};

use crate::Terms;
use crate::env::{Access, Passing};
use crate::syntax::ast::Span;
use crate::term::{Binding, Item, Local, LocalInfo, Segment};
use crate::types::{Base, Inference, Representation, Type};
use history::History;

/// A segment in which no access is late and no type is a functor's.
pub(crate) struct Part {
    pub segment: Segment,
    pub terms: Arc<Terms>,
    pub is_of_functor: bool,
    /// If it is from another file than its module: the application there that leads to it.
    pub applied_at: Option<Span>,
}

/// Gives a value of one of the Basis Library's structures.
pub(crate) type Library<'a> = &'a mut dyn FnMut(&str, &str) -> Option<Access>;

/// `own` are the terms of the module's file. The module exports nothing yet.
pub(crate) fn module(
    identity: &str,
    parts: &[Part],
    own: &Terms,
    library: Library<'_>,
    report: &mut Report,
) -> Option<(Module, SourceMap)> {
    let (b, types, (vars, passing, starts, history)) =
        (Builder::new(identity).typed(), &Inference::default(), Default::default());
    let (terms, locals, applied_at) = (own, &[][..], None);
    let mut lowerer =
        Lowerer { b, own, library, report, types, terms, applied_at, locals, vars, passing, starts, history };
    for part in parts {
        (lowerer.terms, lowerer.applied_at) = (&part.terms, part.applied_at);
        for item in &part.segment.items {
            // No nested function may take one of these paths.
            item.names().for_each(|name| _ = lowerer.b.fresh_name(name.path()));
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
        let offset = own.lines.offset(error.position);
        report.error(offset..offset, error.message);
    });
    let (module, places) = code.ok().filter(|_| report.errors() == 0)?;
    Some((module, places.renumbered(own.directives.clone())))
}

struct Lowerer<'a, 's> {
    b: Builder,
    own: &'a Terms,
    library: Library<'s>,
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
    starts: FxHashMap<Name, Place>,
    history: History,
}

/// A position in the module's file, and for code from another file's functor the one there.
type Place = (Position, Option<(Name, Position)>);

impl Lowerer<'_, '_> {
    fn item(&mut self, item: &Item, is_of_functor: bool) {
        match item {
            Item::Function(name, function) => {
                self.at(function.span);
                let params = self.b.begin_top_level(name.clone(), function.passing.iter().map(|it| it.width()).sum());
                self.function_body(
                    name.path(),
                    &function.rules,
                    &function.passing,
                    &params,
                    &function.ty,
                    function.span,
                );
            }
            Item::Value(name, binding, globals) => {
                if let Binding::Value(_, _, span) = binding {
                    self.at(*span);
                }
                let function = is_of_functor.then(|| self.partial_application(binding, globals)).flatten();
                self.b.begin_initializer(name.clone());
                match function {
                    Some(function) => self.vars[globals[0].0.0 as usize] = Some(self.b.emit(Op::Global(function))),
                    None => self.binding(binding),
                }
                for (local, global) in globals {
                    self.at(self.locals[local.0 as usize].span);
                    self.b.emit(Op::SetGlobal(global.clone(), self.var(*local)));
                }
                let unit = self.b.unit();
                self.b.end(unit);
            }
        }
    }

    fn place(&self, span: Span) -> Place {
        let written = self.terms.lines.position(span.start as usize);
        let Some(at) = self.applied_at else { return (written, None) };
        (self.own.lines.position(at.start as usize), Some((self.terms.file.clone(), written)))
    }

    fn go_to(&mut self, (position, written): Place) {
        self.b.at(position);
        self.b.written_at(written);
    }

    fn at(&mut self, span: Span) {
        self.go_to(self.place(span));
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
            Representation::Int => Promise::Kind(Kind::Int),
            Representation::Machine(ty) => Promise::Kind(Kind::Machine(ty)),
            Representation::Tuple(_) => Promise::Tuple,
            Representation::Packed { element, is_vector } => Promise::Packed { element, is_vector },
            _ if Base::of(self.types.resolve(ty)) == Some(Base::Bool) => Promise::Kind(Kind::Bool),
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
