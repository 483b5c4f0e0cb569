//! Joins what the analysis and the optimiser say of each call in the source.

use std::collections::BTreeMap;
use std::fmt;

use modc_cfa::explain::{CallCopy, Explainer};
use modc_driver::Study;
use modc_ir::Site;
use serde::Serialize;

use super::hook;
use crate::place::Place;

/// What a call became, from the cheapest to the dearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// The executable has no code for it.
    Unused,
    Inlined,
    Direct,
    Dispatched,
    Indirect,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// How many calls there are of each kind. Inlined ones count as direct, and jump tables as dispatched.
#[derive(Clone, Copy, Serialize)]
pub struct Counts {
    pub indirect: u64,
    pub dispatched: u64,
    pub direct: u64,
}

impl Counts {
    /// The call sites that a program can reach.
    pub fn of(Study { calls, .. }: &Study) -> Counts {
        Counts { indirect: calls.indirect, dispatched: calls.dispatched + calls.table, direct: calls.direct }
    }
}

/// One copy of a call.
pub struct Outcome<'a> {
    pub call: CallCopy<'a>,
    pub kind: Kind,
    /// Whether the executable has this copy.
    pub is_kept: bool,
}

/// Calls in a program's source, each with its copies: those in the executable first, and then the dearest.
pub struct Survey<'a> {
    pub study: &'a Study,
    pub explainer: Explainer<'a>,
    pub calls: BTreeMap<Place<'a>, Vec<Outcome<'a>>>,
}

impl<'a> Survey<'a> {
    /// Of every call; or, given the index of a module, of those in its file and of the copies in its object.
    pub fn new(study: &'a Study, module: Option<usize>) -> Survey<'a> {
        let mut survey = Survey::at(study, call_places(study));
        if let Some(module) = module.map(|index| &study.modules[index]) {
            survey.calls.retain(|place, copies| {
                let is_written_here = place.path == module.source.relative;
                copies.retain(|copy| is_written_here || *copy.call.module() == module.identity);
                is_written_here || !copies.is_empty()
            });
        }
        survey
    }

    /// Of the calls at these places.
    pub fn at(study: &'a Study, places: Vec<Place<'a>>) -> Survey<'a> {
        let explainer = Explainer::new(study.parts.iter().map(|part| part.ledger()), study.flags.analysis);
        let mut calls: BTreeMap<_, Vec<Outcome<'_>>> = places.into_iter().map(|it| (it, Vec::new())).collect();
        for call in explainer.calls() {
            if let Some(copies) = Place::of_site(study, &call.site()).and_then(|place| calls.get_mut(&place)) {
                copies.push(outcome(study, call));
            }
        }
        for copies in calls.values_mut() {
            // `f a (g b)` is two applications at one place, and the first only collects an argument.
            if !copies.iter().all(|copy| copy.call.only_collects()) {
                copies.retain(|copy| !copy.call.only_collects());
            }
            copies.sort_by_key(|copy| std::cmp::Reverse((copy.is_kept, copy.kind)));
        }
        Survey { study, explainer, calls }
    }

    /// The dearest that a call is anywhere in the executable.
    pub fn kind(&self, place: Place<'_>) -> Kind {
        let first = self.calls.get(&place).and_then(|copies| copies.first());
        first.filter(|copy| copy.is_kept).map_or(Kind::Unused, |copy| copy.kind)
    }

    /// Whether a call is indirect only where it goes through a [`hook`].
    pub fn is_hook(&self, place: Place<'a>) -> bool {
        let mut indirect = self.calls[&place].iter().filter(|copy| copy.is_kept && copy.kind == Kind::Indirect);
        self.kind(place) == Kind::Indirect
            && indirect.all(|copy| hook::is_hook(self.study, &self.explainer, &copy.call))
    }
}

pub(super) fn outcome<'a>(study: &Study, call: CallCopy<'a>) -> Outcome<'a> {
    let fates = study.parts[call.part].fates();
    let is_kept = fates.is_kept(call.instance);
    let kind = if call.is_unknown() && (!is_kept || call.is_unified || fates.stays_indirect(&call)) {
        Kind::Indirect
    } else if call.dispatches {
        Kind::Dispatched
    } else if call.is_unknown() || call.callees().iter().any(|callee| fates.verdict(&call, callee.reach).is_call()) {
        Kind::Direct
    } else if call.callees().is_empty() {
        Kind::Unused
    } else {
        Kind::Inlined
    };
    Outcome { call, kind, is_kept }
}

/// Where the calls are, in order, whether or not the program reaches them.
pub(super) fn call_places(study: &Study) -> Vec<Place<'_>> {
    let mut places = Vec::new();
    for (function, definition) in study.parts.iter().flat_map(|part| part.ledger().definitions()) {
        let sites = definition.calls.iter().map(|var| Site { function: function.clone(), var: *var });
        places.extend(sites.filter_map(|site| Place::of_site(study, &site)));
    }
    places.sort();
    places.dedup();
    places
}
