//! `modc analyze` as text or JSON: flow facts, with functions and calls named by their places in the source.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::Duration;

use modc_cfa::explain::{Explainer, Ledger};
use modc_cfa::{Analysis, CallFlow, Flow, Solution, Statistics};
use modc_driver::{Program, ProgramModule, file_of, is_part_of};
use modc_ir::Name;
use serde_json::{Value, json};

use super::output::wrapped;
use crate::explain::hook;
use crate::place::SourceLocation;

/// In the text, a set of more functions than this is spelled out only once.
const SHORT: usize = 3;

pub struct Facts<'a> {
    program: &'a Program,
    solutions: &'a [Solution],
    chosen: Option<&'a ProgramModule>,
    bindings: BTreeMap<Name, Flow>,
    /// In the order of the source.
    calls: Vec<(SourceLocation<'a>, CallFlow)>,
}

/// What the copies of a call reach, and the modules that have such copies.
struct Told<'a> {
    at: SourceLocation<'a>,
    flow: Flow,
    holes: Vec<&'a Name>,
    modules: Vec<&'a str>,
}

#[derive(Default)]
struct Section<'a> {
    bindings: Vec<(&'a Name, &'a Flow)>,
    calls: Vec<Told<'a>>,
}

/// The long sets that have been printed, each with its number.
type Sets<'a> = HashMap<Vec<SourceLocation<'a>>, usize>;

/// What a definition would be called if its file were one module.
fn uncut(program: &Program, name: &Name) -> Name {
    let whole = program.module(name.module()).map_or(name.module(), |module| &module.whole);
    match whole.split_once('/') {
        Some((file, labels)) => Name::new(file, format!("{}.{}", labels.replace('/', "."), name.path())),
        None => Name::new(whole.clone(), name.path().clone()),
    }
}

impl<'a> Facts<'a> {
    /// With a `chosen` module, only its values, the calls in its file and those that it analyses.
    pub fn gather(program: &'a Program, solutions: &'a [Solution], chosen: Option<&'a ProgramModule>) -> Facts<'a> {
        let locate = |call: CallFlow| Some((SourceLocation::of_site(program, &call.site)?, call));
        let mut calls: Vec<_> = solutions.iter().flat_map(Solution::calls).filter_map(locate).collect();
        calls.retain(|(at, call)| {
            chosen.is_none_or(|it| is_part_of(&call.module, &it.core.name) || at.path == it.source.relative)
        });
        calls.sort_by(|(a, first), (b, second)| (a, &first.module).cmp(&(b, &second.module)));
        Facts { program, solutions, chosen, bindings: solutions.iter().flat_map(Solution::bindings).collect(), calls }
    }

    /// The functions with their places, in the order of the source.
    fn functions<'n>(&self, names: &'n [Name]) -> Vec<(SourceLocation<'a>, &'n Name)> {
        let locate = |name: &'n Name| Some((SourceLocation::of_function(self.program, name)?, name));
        let mut functions: Vec<_> = names.iter().filter_map(locate).collect();
        functions.sort();
        functions.dedup_by_key(|(place, _)| *place);
        functions
    }

    /// `time` is what the analysis took, if that is to be shown.
    pub fn json(&self, time: Option<Duration>) -> String {
        let places = |names| self.functions(names).iter().map(|(place, _)| place.to_string()).collect::<Value>();
        let is_shown = |name: &Name| self.chosen.is_none_or(|module| is_part_of(name.module(), &module.core.name));
        let mut keys = HashSet::new();
        let bindings = self.bindings.iter().filter(|(name, _)| is_shown(name)).map(|(name, flow)| {
            let int = flow.int.map(|(min, max)| json!({ "min": min, "max": max }));
            // A value is named by its path in the source, however the file is cut.
            let key = Some(self.key(&uncut(self.program, name))).filter(|key| keys.insert(key.clone()));
            (
                key.unwrap_or_else(|| name.to_string()),
                json!({ "functions": places(&flow.functions), "unknown": flow.unknown, "int": int }),
            )
        });
        let calls = self.calls.iter().map(|(at, call)| {
            let (targets, unknown) = (places(&call.targets), call.unknown);
            let mut entry =
                json!({ "at": at.to_string(), "in": file_of(&call.module), "targets": targets, "unknown": unknown });
            if file_of(&call.module) != call.module {
                entry["part"] = json!(call.module);
            }
            if !call.holes.is_empty() {
                entry["holes"] = call.holes.iter().map(Name::to_string).collect();
            }
            entry
        });
        let total = |count: fn(Statistics) -> u64| self.solutions.iter().map(|it| count(it.statistics())).sum::<u64>();
        let statistics = json!({
            "states": total(|it| it.states),
            "edges": total(|it| it.edges),
            "iterations": total(|it| it.iterations),
            "seconds": time.map(|time| time.as_secs_f64()),
            "coarsened": self.solutions.iter().any(|solution| solution.warning().is_some()),
        });
        let (bindings, calls): (Value, Value) = (bindings.collect(), calls.collect());
        format!("{:#}\n", json!({ "schema": 1, "bindings": bindings, "calls": calls, "statistics": statistics }))
    }

    /// `A.B.c` may be the member `B.c` of the module `A`, and also `c` of the module `A.B`. Then the first is `A::B.c`.
    fn key(&self, name: &Name) -> String {
        let text = name.to_string();
        let splits = text.match_indices('.').map(|(dot, _)| dot).filter(|&dot| dot > name.module().len());
        let mut rivals = splits.map(|dot| Name::new(&text[..dot], &text[dot + 1..]));
        match rivals.any(|rival| self.bindings.contains_key(&rival)) {
            true => format!("{}::{}", name.module(), name.path()),
            false => text,
        }
    }

    /// A section for each module that is `shown`. The library's code appears where one of them has a copy of it.
    pub fn text(&self, analysis: Analysis, shown: &[&ProgramModule]) -> String {
        let by_identity: HashMap<&str, usize> = shown.iter().map(|it| &*it.core.name).zip(0..).collect();
        let by_path: HashMap<&str, usize> = shown.iter().map(|it| &*it.source.relative).zip(0..).collect();
        let mut sections: Vec<Section<'_>> = shown.iter().map(|_| Section::default()).collect();
        for (name, flow) in &self.bindings {
            if let Some(index) = by_identity.get(&**name.module()) {
                sections[*index].bindings.push((name, flow));
            }
        }
        for mut call in self.told(analysis) {
            let own = call.modules.first().and_then(|module| by_identity.get(module));
            let written_in = own.filter(|it| shown[**it].source.relative == call.at.path).or(by_path.get(call.at.path));
            call.modules.retain(|module| written_in.is_some() || by_identity.contains_key(module));
            if let Some(index) = written_in.or_else(|| by_identity.get(call.modules.first()?)) {
                sections[*index].calls.push(call);
            }
        }
        let mut sets = Sets::new();
        let sections = shown.iter().zip(sections).map(|(module, section)| self.section(module, section, &mut sets));
        sections.collect::<Vec<_>>().join("\n")
    }

    fn section(&self, module: &ProgramModule, section: Section<'_>, sets: &mut Sets<'a>) -> String {
        let mut text = wrapped("", 6, &format!("module {} ({})", module.core.name, module.source.relative));
        for (name, flow) in section.bindings {
            text += &wrapped("  ", 6, &format!("{name}: {}", self.describe(flow, "no function or integer", sets)));
        }
        for Told { at, flow, holes, modules } in section.calls {
            let mut line = format!("{at} calls {}", self.describe(&flow, "nothing", sets));
            let holes: Vec<String> = holes.iter().map(ToString::to_string).collect();
            if !holes.is_empty() {
                line += &format!(", and waits for {}", holes.join(", "));
            }
            if modules != [&*module.core.name] {
                line += &format!(", in {}", modules.join(", "));
            }
            text += &wrapped("  ", 6, &line);
        }
        text
    }

    /// Joins the copies that one module has of each call, and then the modules that agree. Idle hooks are left out.
    fn told(&self, analysis: Analysis) -> Vec<Told<'_>> {
        let ledgers: Vec<Ledger> = self.solutions.iter().map(Ledger::of).collect();
        let idle = hook::idle_calls(self.program, &Explainer::new(&ledgers, analysis));
        let calls = self.calls.iter().filter(|(_, call)| !idle.contains(&(call.module.clone(), call.site.clone())));
        let (mut told, mut known) = (Vec::<Told<'_>>::new(), BTreeMap::new());
        for copies in calls.collect::<Vec<_>>().chunk_by(|a, b| (a.0, &a.1.module) == (b.0, &b.1.module)) {
            let (at, module, calls) = (copies[0].0, &*copies[0].1.module, || copies.iter().map(|(_, call)| call));
            let functions = calls().flat_map(|call| call.targets.iter().cloned()).collect();
            let flow = Flow { functions, unknown: calls().any(|call| call.unknown), int: None };
            let mut holes: Vec<&Name> = calls().flat_map(|call| &call.holes).collect();
            holes.sort();
            holes.dedup();
            let places: Vec<SourceLocation<'_>> =
                self.functions(&flow.functions).into_iter().map(|(place, _)| place).collect();
            let index = *known.entry((at, places, flow.unknown, holes.clone())).or_insert(told.len());
            if index == told.len() {
                told.push(Told { at, flow, holes, modules: Vec::new() });
            }
            told[index].modules.push(module);
        }
        told
    }

    fn describe(&self, flow: &Flow, if_empty: &str, sets: &mut Sets<'a>) -> String {
        let (functions, count) = (self.functions(&flow.functions), sets.len());
        let list = || functions.iter().map(|(place, name)| format!("{name} ({place})")).collect::<Vec<_>>().join(", ");
        let functions = match functions.len() {
            0 => None,
            1..=SHORT => Some(list()),
            _ => Some(match *sets.entry(functions.iter().map(|(place, _)| *place).collect()).or_insert(count + 1) {
                new if new > count => format!("set {new} = {{{}}}", list()),
                old => format!("set {old}"),
            }),
        };
        let int = flow.int.filter(|_| !flow.unknown).map(|bounds| match bounds {
            (Some(min), Some(max)) if min == max => min.to_string(),
            (Some(min), Some(max)) => format!("an integer from {min} to {max}"),
            (Some(min), None) => format!("an integer from {min}"),
            (None, Some(max)) => format!("an integer up to {max}"),
            (None, None) => "an integer".to_owned(),
        });
        let parts: Vec<_> =
            functions.into_iter().chain(int).chain(flow.unknown.then(|| "unknown".to_owned())).collect();
        if parts.is_empty() { if_empty.to_owned() } else { parts.join(", ") }
    }
}
