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

use modc_ir::report::Report;
use modc_ir::{Builder, Kind, Lines, Module, Name, Op, Position, Promise, SourceMap, Var};
use rustc_hash::{FxHashMap, FxHasher};

use crate::Unit;
use crate::check::Checked;
use crate::env::Passing;
use crate::imports::Imports;
use crate::syntax::ast::Span;
use crate::term::{Expansion, Item, ItemKind, Local, LocalInfo};
use crate::types::{Base, Inference, Representation, Type};
use history::History;

pub(crate) fn module(
    Checked { items, locals, types, report, .. }: &mut Checked,
    unit: &Unit<'_>,
    lines: &Lines<'_>,
    imports: &mut Imports<'_>,
    b: Builder,
) -> Option<(Module, SourceMap)> {
    let (b, vars, (passing, starts, history)) = (b.typed(), vec![None; locals.len()], Default::default());
    let mut lowerer =
        Lowerer { b, unit, lines, imports, report, types, locals, vars, passing, starts, history, expansion: None };
    for item in items.iter() {
        if let ItemKind::Function(name, function) = &item.kind {
            lowerer.expansion = item.expansion.clone();
            lowerer.starts.insert(name.clone(), lowerer.place(function.span));
        }
    }
    items.iter().for_each(|item| lowerer.item(item));
    let code = lowerer.b.finish().map_err(|error| {
        let offset = lines.offset(error.position);
        report.error(offset..offset, error.message);
    });
    code.ok().filter(|_| report.errors() == 0)
}

struct Lowerer<'a, 's> {
    b: Builder,
    unit: &'a Unit<'a>,
    lines: &'a Lines<'a>,
    imports: &'a mut Imports<'s>,
    report: &'a mut Report,
    types: &'a Inference,
    locals: &'a [LocalInfo],
    /// By local, once it is bound.
    vars: Vec<Option<Var>>,
    /// How the local functions take their arguments.
    passing: FxHashMap<Local, Rc<[Passing]>>,
    /// Where the file's top-level functions are.
    starts: FxHashMap<Name, Place>,
    history: History,
    /// That of the item that is being lowered.
    expansion: Option<Rc<Expansion>>,
}

/// A position in this file, and for code from another file's functor the one there.
type Place = (Position, Option<(Name, u32)>);

impl Lowerer<'_, '_> {
    fn item(&mut self, item: &Item) {
        self.expansion = item.expansion.clone();
        match &item.kind {
            ItemKind::Function(name, function) => {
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
            ItemKind::Value(name, binding, globals) => {
                if let crate::term::Binding::Value(_, _, span) = binding {
                    self.at(*span);
                }
                self.b.begin_initializer(name.clone());
                self.binding(binding);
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
        let Some(Expansion { at, functor }) = self.expansion.as_deref() else {
            return (self.lines.position(span.start as usize), None);
        };
        (self.lines.position(at.start as usize), Some((functor.clone(), span.start)))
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
