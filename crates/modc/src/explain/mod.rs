//! `modc explain`: what became of a call, and why.
//!
//! A [`Survey`] joins what the analysis and the optimiser say of each call in the source. [`words`] turns that into
//! an [`account`] in sentences, which [`text`], JSON and the HTML page all show. [`Trials`] finds the flags that would
//! do better by trying them.

mod account;
mod at;
pub mod hook;
mod text;
mod trials;
pub mod words;

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use clap::Args;
use modc_cfa::explain::{CallCopy, Explainer};
use modc_driver::{Driver, Program, Result, Study};
use modc_ir::{Op, Site};
use serde::Serialize;
use serde_json::json;

use crate::cli::Format;
use crate::place::Place;
pub use trials::Trials;
use words::{Detail, Narrator};

#[derive(Args)]
pub struct Explain {
    /// The main module, or an ML Basis file
    pub file: PathBuf,
    /// The call, in any module of the program; without a column, every call on the line
    #[arg(long, value_name = "PATH:LINE[:COL]")]
    at: at::At,
    /// Show every copy and target, and the copies that are not in the executable
    #[arg(long)]
    all: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Explain {
    pub fn run(&self, driver: &Driver<'_>) -> Result<String> {
        let mut program = driver.check(&self.file)?;
        program.hide_main_exports();
        let places = self.at.calls(&program, &call_places(&program))?;
        let study = driver.study(&program)?;
        let survey = Survey::new(&program, &study);
        let mut trials = Trials::new(driver, &program);
        let narrator = Narrator::new(&survey, if self.all { Detail::ALL } else { Detail::USUAL });
        let mut calls = Vec::new();
        for place in places {
            calls.push((place, narrator.call(place, &trials.remedies(place, survey.kind(place))?)));
        }
        Ok(match self.format {
            Format::Text => {
                calls.iter().map(|(place, call)| text::call(&program, *place, call)).collect::<Vec<_>>().join("\n")
            }
            Format::Json => {
                let calls: Vec<_> = calls.into_iter().map(|(_, call)| call).collect();
                format!("{:#}\n", json!({ "schema": 1, "calls": calls }))
            }
        })
    }
}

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
pub struct Outcome {
    pub call: CallCopy,
    pub kind: Kind,
    /// Whether the executable has this copy.
    pub is_kept: bool,
}

/// Every call in a program's source, with its copies: those in the executable first, and then the dearest.
pub struct Survey<'a> {
    pub program: &'a Program,
    pub study: &'a Study,
    pub explainer: Explainer<'a>,
    pub calls: BTreeMap<Place<'a>, Vec<Outcome>>,
}

impl<'a> Survey<'a> {
    pub fn new(program: &'a Program, study: &'a Study) -> Survey<'a> {
        let explainer = Explainer::new(&study.solutions, study.flags.analysis);
        let mut calls: BTreeMap<_, Vec<Outcome>> =
            call_places(program).into_iter().map(|it| (it, Vec::new())).collect();
        for call in explainer.calls() {
            if let Some(copies) = Place::of_site(program, &call.site).and_then(|place| calls.get_mut(&place)) {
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
        Survey { program, study, explainer, calls }
    }

    /// The dearest that a call is anywhere in the executable.
    pub fn kind(&self, place: Place<'_>) -> Kind {
        let first = self.calls.get(&place).and_then(|copies| copies.first());
        first.filter(|copy| copy.is_kept).map_or(Kind::Unused, |copy| copy.kind)
    }

    /// Whether a call is indirect only where it goes through a [`hook`].
    pub fn is_hook(&self, place: Place<'_>) -> bool {
        let mut indirect = self.calls[&place].iter().filter(|copy| copy.is_kept && copy.kind == Kind::Indirect);
        self.kind(place) == Kind::Indirect && indirect.all(|copy| hook::is_hook(&self.explainer, &copy.call))
    }
}

fn outcome(study: &Study, call: CallCopy) -> Outcome {
    let remarks = &study.remarks[call.solution];
    let is_kept = remarks.is_kept(call.instance);
    let kind = if call.is_unknown && (!is_kept || remarks.stays_indirect(&call)) {
        Kind::Indirect
    } else if call.dispatches {
        Kind::Dispatched
    } else if call.is_unknown || call.callees.iter().any(|callee| remarks.verdict(&call, callee.target).is_call()) {
        Kind::Direct
    } else if call.callees.is_empty() {
        Kind::Unused
    } else {
        Kind::Inlined
    };
    Outcome { call, kind, is_kept }
}

/// Where the calls are, in order, whether or not the program reaches them.
fn call_places(program: &Program) -> Vec<Place<'_>> {
    let mut places = Vec::new();
    for function in program.modules.iter().flat_map(|module| &module.core.functions) {
        let statements = function.blocks.values().flat_map(|block| &block.stmts);
        let calls = statements.filter(|stmt| matches!(stmt.op, Op::Apply(..)));
        let sites = calls.map(|stmt| Site { function: function.name.clone(), var: stmt.var });
        places.extend(sites.filter_map(|site| Place::of_site(program, &site)));
    }
    places.sort();
    places.dedup();
    places
}
