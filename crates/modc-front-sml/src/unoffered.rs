//! Finds the top-level declarations that call a member of MLton's structures which modc does not offer.
//!
//! Such a member has its type, so signatures, aliases and functions may name it freely. A function *wants* it if it
//! calls it, or calls a function that wants it, and passes that on to other files in its [`Access`].
//!
//! ```text
//! fun save () = MLton.World.save "a"       (* wants it surely *)
//! fun main () = if flag then save () ...   (* may want it *)
//! val _ = save ()                          (* an error *)
//! val _ = main ()                          (* a warning *)
//! ```
//!
//! Calls through variables are not followed. Any call that does happen stops the program, with its place.

use modc_plugin::Name;
use modc_source::report::Report;
use rustc_hash::FxHashMap;

use crate::env::{Access, UnofferedCall};
use crate::lower::ResolvedSegment;
use crate::primitive;
use crate::syntax::ast::Span;
use crate::term::{Binding, Body, Function, Item, Local, Rules, Term, TermKind};
use crate::types::{Inference, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Caller<'a> {
    Function(&'a Name),
    /// With the index of its item.
    Local(usize, Local),
    /// By the index of its item.
    Initializer(usize),
}

#[derive(Default)]
struct Calls<'a> {
    /// Whether an application may yet show the types at which a member is offered.
    in_functor: bool,
    /// The module of the items. The place to report is inside its own functions.
    module: &'a str,
    /// The index of the item at hand.
    item: usize,
    /// For each function of these items, its callers, and whether they call it surely.
    callers: FxHashMap<Caller<'a>, Vec<(Caller<'a>, bool)>>,
    arities: FxHashMap<Local, usize>,
    /// The calls of such members, and of other files' functions that want one.
    found: Vec<(Caller<'a>, UnofferedCall, Span)>,
    work: Vec<(&'a Term, Caller<'a>, bool)>,
}

/// The top-level functions of a body that want a member, as far as that is known without applying any functor.
pub(crate) fn functions(body: &Body, types: &Inference) -> impl Iterator<Item = (Name, UnofferedCall)> {
    let items = body.segments.iter().flat_map(|segment| &segment.items).map(|item| (item, None));
    wanting(items, Calls { in_functor: !body.path.is_empty(), ..Calls::default() }, types).into_iter().filter_map(
        |(caller, (want, _))| match caller {
            Caller::Function(name) => Some((name.clone(), want)),
            _ => None,
        },
    )
}

/// Reports the initializers of a module that want a member.
pub(crate) fn check(module: &str, parts: &[ResolvedSegment], report: &mut Report) {
    let items = parts.iter().flat_map(|part| part.segment.items.iter().map(|item| (item, part.applied_at)));
    let wants = wanting(items, Calls { module, ..Calls::default() }, &Inference::default());
    let mut reached: Vec<_> = wants.iter().filter(|(caller, _)| matches!(caller, Caller::Initializer(_))).collect();
    reached.sort_by_key(|(_, (want, span))| (span.start, !want.is_sure, want.member.clone()));
    reached.dedup_by_key(|(_, (_, span))| span.start);
    for (_, (UnofferedCall { member, is_sure }, span)) in reached {
        match is_sure {
            true => report.error(*span, format!("this reaches `{member}`, which modc does not offer")),
            false => report
                .warning(*span, format!("this may reach `{member}`, which modc does not offer"))
                .help("the program stops if it does"),
        };
    }
}

/// Each item comes with the application that stands for its places, if any does.
fn wanting<'a>(
    items: impl Iterator<Item = (&'a Item, Option<Span>)>,
    mut calls: Calls<'a>,
    types: &Inference,
) -> FxHashMap<Caller<'a>, (UnofferedCall, Span)> {
    for (index, (item, applied_at)) in items.enumerate() {
        calls.item = index;
        match item {
            Item::Function(name, function) => calls.function(Caller::Function(name), function),
            Item::Value(_, binding, _) => calls.binding(binding, Caller::Initializer(index), true),
        }
        while let Some((term, caller, is_sure)) = calls.work.pop() {
            calls.term(term, caller, is_sure, applied_at, types);
        }
        calls.arities.clear();
    }

    let mut wants = FxHashMap::<Caller<'_>, (UnofferedCall, Span)>::default();
    while let Some((caller, want, span)) = calls.found.pop() {
        if wants.get(&caller).is_none_or(|(known, _)| want.is_sure && !known.is_sure) {
            for &(outer, is_sure) in calls.callers.get(&caller).into_iter().flatten() {
                calls.found.push((outer, UnofferedCall { is_sure: is_sure && want.is_sure, ..want.clone() }, span));
            }
            wants.insert(caller, (want, span));
        }
    }
    wants
}

impl<'a> Calls<'a> {
    fn is_offered_at(&self, access: &Access, ty: &Type, types: &Inference) -> bool {
        let Access::Primitive(name) = access.unconverted() else { return false };
        self.in_functor && primitive::is_allocation(name) || primitive::allocated(name, ty, types).is_some()
    }

    fn function(&mut self, caller: Caller<'a>, function: &'a Function) {
        self.rules(&function.rules, caller, true);
    }

    fn rules(&mut self, rules: &'a Rules, caller: Caller<'a>, is_sure: bool) {
        self.work.extend(rules.bodies.iter().map(|body| (body, caller, is_sure && rules.bodies.len() == 1)));
    }

    fn binding(&mut self, binding: &'a Binding, caller: Caller<'a>, is_sure: bool) {
        match binding {
            Binding::Value(_, term, _) => self.work.push((term, caller, is_sure)),
            Binding::Functions(group) => {
                for (local, function) in group {
                    self.arities.insert(*local, function.passing.len());
                    self.function(Caller::Local(self.item, *local), function);
                }
            }
            Binding::Exception(_) => {}
        }
    }

    /// `application` stands for every place in the text of another file's functor.
    fn term(
        &mut self,
        term: &'a Term,
        caller: Caller<'a>,
        is_sure: bool,
        application: Option<Span>,
        types: &Inference,
    ) {
        let (surely, perhaps) = (|term| (term, caller, is_sure), |term| (term, caller, false));
        match &term.kind {
            TermKind::Literal(..) | TermKind::Use(..) | TermKind::Selector(..) | TermKind::Fn(..) => {}
            TermKind::Overloaded(_) => {}
            TermKind::Record(fields) => self.work.extend(fields.iter().map(|(_, field)| surely(field))),
            TermKind::List(terms) | TermKind::Vector(terms, _) | TermKind::Sequence(terms) => {
                self.work.extend(terms.iter().map(surely))
            }
            TermKind::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.binding(binding, caller, is_sure));
                self.work.push(surely(body));
            }
            TermKind::Apply(head, args) => {
                self.work.extend(args.iter().chain([&**head]).map(surely));
                if let TermKind::Use(access, ty, _) = &head.kind
                    && !self.is_offered_at(access, ty, types)
                {
                    self.call(access, args.len(), (caller, is_sure), application.unwrap_or(head.span));
                }
            }
            TermKind::If(parts) => self.work.extend([surely(&parts[0]), perhaps(&parts[1]), perhaps(&parts[2])]),
            TermKind::While(parts) => self.work.extend([surely(&parts[0]), perhaps(&parts[1])]),
            TermKind::Case(subject, rules) | TermKind::Handle(subject, rules) => {
                self.work.push(surely(subject));
                self.rules(rules, caller, is_sure && matches!(term.kind, TermKind::Case(..)));
            }
            TermKind::Raise(inner) | TermKind::Coerced(inner, _) => self.work.push(surely(inner)),
        }
    }

    fn call(&mut self, access: &'a Access, given: usize, (caller, is_sure): (Caller<'a>, bool), span: Span) {
        let callee = match access.unconverted() {
            Access::Function(name, passing) if given >= passing.len() => Caller::Function(name),
            Access::CallsUnoffered(name, passing, _) if given >= passing.len() && name.module() == self.module => {
                Caller::Function(name)
            }
            Access::Local(local) if self.arities.get(local).is_some_and(|arity| given >= *arity) => {
                Caller::Local(self.item, *local)
            }
            Access::Primitive(name) if let Some(member) = primitive::unoffered(name) => {
                return self.found.push((caller, UnofferedCall { member: member.into(), is_sure }, span));
            }
            Access::CallsUnoffered(_, passing, want) if given >= passing.len() => {
                return self.found.push((
                    caller,
                    UnofferedCall { is_sure: is_sure && want.is_sure, ..UnofferedCall::clone(want) },
                    span,
                ));
            }
            _ => return,
        };
        self.callers.entry(callee).or_default().push((caller, is_sure));
    }
}
