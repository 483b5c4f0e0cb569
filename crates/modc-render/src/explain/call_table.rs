//! Joins what the analysis and the optimiser say of each call in the source.

use std::collections::BTreeMap;
use std::fmt;

use modc_cfa::explain::{CallCopy, Explainer};
use modc_driver::DryRun;
use modc_ir::Site;
use serde::Serialize;

use super::hook;
use crate::place::SourceLocation;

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
    pub fn of(DryRun { calls, .. }: &DryRun) -> Counts {
        Counts { indirect: calls.indirect, dispatched: calls.dispatched + calls.table, direct: calls.direct }
    }
}

/// One copy of a call.
pub struct CopyOutcome<'a> {
    pub call: CallCopy<'a>,
    pub kind: Kind,
    /// Whether the executable has this copy.
    pub is_kept: bool,
}

/// Calls in a program's source, each with its copies: those in the executable first, and then the dearest.
pub struct CallTable<'a> {
    pub dry_run: &'a DryRun,
    pub explainer: Explainer<'a>,
    pub calls: BTreeMap<SourceLocation<'a>, Vec<CopyOutcome<'a>>>,
}

impl<'a> CallTable<'a> {
    /// Of every call; or, given the index of a module, of those in its file and of the copies in its object.
    pub fn new(dry_run: &'a DryRun, module: Option<usize>) -> CallTable<'a> {
        let mut call_table = CallTable::at(dry_run, call_places(dry_run));
        if let Some(module) = module.map(|index| &dry_run.modules[index]) {
            call_table.calls.retain(|place, copies| {
                let is_written_here = place.path == module.source.relative;
                copies.retain(|copy| is_written_here || *copy.call.module() == module.identity);
                is_written_here || !copies.is_empty()
            });
        }
        call_table
    }

    /// Of the calls at these places.
    pub fn at(dry_run: &'a DryRun, places: Vec<SourceLocation<'a>>) -> CallTable<'a> {
        let explainer = Explainer::new(dry_run.parts.iter().map(|part| part.ledger()), dry_run.flags.analysis);
        let mut calls: BTreeMap<_, Vec<CopyOutcome<'_>>> = places.into_iter().map(|it| (it, Vec::new())).collect();
        for call in explainer.calls() {
            if let Some(copies) = SourceLocation::of_site(dry_run, &call.site()).and_then(|place| calls.get_mut(&place))
            {
                copies.push(outcome(dry_run, call));
            }
        }
        for copies in calls.values_mut() {
            // `f a (g b)` is two applications at one place, and the first only collects an argument.
            if !copies.iter().all(|copy| copy.call.only_collects()) {
                copies.retain(|copy| !copy.call.only_collects());
            }
            copies.sort_by_key(|copy| std::cmp::Reverse((copy.is_kept, copy.kind)));
        }
        CallTable { dry_run, explainer, calls }
    }

    /// The dearest that a call is anywhere in the executable.
    pub fn kind(&self, place: SourceLocation<'_>) -> Kind {
        let first = self.calls.get(&place).and_then(|copies| copies.first());
        first.filter(|copy| copy.is_kept).map_or(Kind::Unused, |copy| copy.kind)
    }

    /// Whether a call is indirect only where it goes through a [`hook`].
    pub fn is_hook(&self, place: SourceLocation<'a>) -> bool {
        let mut indirect = self.calls[&place].iter().filter(|copy| copy.is_kept && copy.kind == Kind::Indirect);
        self.kind(place) == Kind::Indirect
            && indirect.all(|copy| hook::is_hook(self.dry_run, &self.explainer, &copy.call))
    }
}

pub(super) fn outcome<'a>(dry_run: &DryRun, call: CallCopy<'a>) -> CopyOutcome<'a> {
    let fates = dry_run.parts[call.part].fates();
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
    CopyOutcome { call, kind, is_kept }
}

/// Where the calls are, in order, whether or not the program reaches them.
pub(super) fn call_places(dry_run: &DryRun) -> Vec<SourceLocation<'_>> {
    let mut places = Vec::new();
    for (function, definition) in dry_run.parts.iter().flat_map(|part| part.ledger().definitions()) {
        let sites = definition.calls.iter().map(|var| Site { function: function.clone(), var: *var });
        places.extend(sites.filter_map(|site| SourceLocation::of_site(dry_run, &site)));
    }
    places.sort();
    places.dedup();
    places
}
