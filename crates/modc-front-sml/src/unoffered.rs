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

use modc_ir::Name;
use modc_ir::report::Report;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::env::Access;
use crate::primitive;
use crate::syntax::ast::Span;
use crate::term::{Binding, Function, Item, ItemKind, Local, Rules, Term, TermKind};
use crate::types::{Inference, Type};

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Want {
    member: SmolStr,
    /// Whether no branch leads around the call.
    is_sure: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Caller<'a> {
    Function(&'a Name),
    Local(Local),
    /// By the index of its item.
    Initializer(usize),
}

#[derive(Default)]
struct Calls<'a> {
    /// For each function of this file, its callers, and whether they call it surely.
    callers: FxHashMap<Caller<'a>, Vec<(Caller<'a>, bool)>>,
    arities: FxHashMap<Local, usize>,
    /// The calls of such members, and of other files' functions that want one.
    found: Vec<(Caller<'a>, Want, Span)>,
    work: Vec<(&'a Term, Caller<'a>, bool)>,
}

/// Reports the initializers that want a member, and gives the top-level functions that do.
pub(crate) fn check(items: &[Item], types: &Inference, report: &mut Report) -> FxHashMap<Name, Want> {
    let mut calls = Calls::default();
    for (index, item) in items.iter().enumerate() {
        match &item.kind {
            ItemKind::Function(name, function) => calls.function(Caller::Function(name), function),
            ItemKind::Value(_, binding, _) => calls.binding(binding, Caller::Initializer(index), true),
        }
        while let Some((term, caller, is_sure)) = calls.work.pop() {
            calls.term(term, caller, is_sure, item.expansion.as_ref().map(|expansion| expansion.at), types);
        }
    }

    let mut wants = FxHashMap::<Caller<'_>, (Want, Span)>::default();
    while let Some((caller, want, span)) = calls.found.pop() {
        if wants.get(&caller).is_none_or(|(known, _)| want.is_sure && !known.is_sure) {
            for &(outer, is_sure) in calls.callers.get(&caller).into_iter().flatten() {
                calls.found.push((outer, Want { is_sure: is_sure && want.is_sure, ..want.clone() }, span));
            }
            wants.insert(caller, (want, span));
        }
    }

    let mut reached: Vec<_> = wants.iter().filter(|(caller, _)| matches!(caller, Caller::Initializer(_))).collect();
    reached.sort_by_key(|(_, (want, span))| (span.start, !want.is_sure, want.member.clone()));
    reached.dedup_by_key(|(_, (_, span))| span.start);
    for (_, (Want { member, is_sure }, span)) in reached {
        match is_sure {
            true => report.error(*span, format!("this reaches `{member}`, which modc does not offer")),
            false => report
                .warning(*span, format!("this may reach `{member}`, which modc does not offer"))
                .help("the program stops if it does"),
        };
    }
    let function = |(caller, (want, _))| match caller {
        Caller::Function(name) => Some((Name::clone(name), want)),
        _ => None,
    };
    wants.into_iter().filter_map(function).collect()
}

fn is_offered_at(access: &Access, ty: &Type, types: &Inference) -> bool {
    matches!(access.unconverted(), Access::Primitive(name) if primitive::allocated(name, ty, types).is_some())
}

impl<'a> Calls<'a> {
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
                    self.function(Caller::Local(*local), function);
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
                    && !is_offered_at(access, ty, types)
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
            Access::Local(local) if self.arities.get(local).is_some_and(|arity| given >= *arity) => {
                Caller::Local(*local)
            }
            Access::Primitive(name) if let Some(member) = primitive::unoffered(name) => {
                return self.found.push((caller, Want { member: member.into(), is_sure }, span));
            }
            Access::Wanting(_, passing, want) if given >= passing.len() => {
                return self.found.push((caller, Want { is_sure: is_sure && want.is_sure, ..Want::clone(want) }, span));
            }
            _ => return,
        };
        self.callers.entry(callee).or_default().push((caller, is_sure));
    }
}
