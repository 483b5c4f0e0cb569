//! `modc analyze` as text or JSON: flow facts, with functions and calls named by their places in the source.

use std::collections::BTreeMap;
use std::time::Duration;

use modc_cfa::explain::Explainer;
use modc_cfa::{Analysis, CallFlow, Flow, Solution, Statistics};
use modc_driver::Program;
use modc_ir::Name;
use serde_json::{Value, json};

use crate::explain::hook;
use crate::place::Place;

pub fn text(program: &Program, solutions: &[Solution], analysis: Analysis) -> String {
    let mut facts = Facts::gather(program, solutions);
    let hidden = hook::idle_calls(&Explainer::new(solutions, analysis));
    facts.calls.retain(|(_, call)| !hidden.contains(&(call.module.clone(), call.site.clone())));
    facts.text()
}

/// `time` is what the analysis took, if that is to be shown.
pub fn json(program: &Program, solutions: &[Solution], time: Option<Duration>) -> String {
    let mut facts = Facts::gather(program, solutions).json();
    let total = |count: fn(Statistics) -> u64| solutions.iter().map(Solution::statistics).map(count).sum::<u64>();
    facts["statistics"] = json!({
        "states": total(|it| it.states),
        "edges": total(|it| it.edges),
        "iterations": total(|it| it.iterations),
        "seconds": time.map(|time| time.as_secs_f64()),
        "coarsened": solutions.iter().any(|solution| solution.warning().is_some()),
    });
    format!("{facts:#}\n")
}

struct Facts<'a> {
    program: &'a Program,
    bindings: BTreeMap<Name, Flow>,
    /// In the order of the source.
    calls: Vec<(Place<'a>, CallFlow)>,
}

impl<'a> Facts<'a> {
    fn gather(program: &'a Program, solutions: &[Solution]) -> Facts<'a> {
        let locate = |call: CallFlow| Some((Place::of_site(program, &call.site)?, call));
        let mut calls: Vec<_> = solutions.iter().flat_map(Solution::calls).filter_map(locate).collect();
        calls.sort_by(|(a, first), (b, second)| (a, &first.module).cmp(&(b, &second.module)));
        Facts { program, bindings: solutions.iter().flat_map(Solution::bindings).collect(), calls }
    }

    /// The functions with their places, in the order of the source.
    fn functions<'n>(&self, names: &'n [Name]) -> Vec<(Place<'a>, &'n Name)> {
        let locate = |name: &'n Name| Some((Place::of_function(self.program, name)?, name));
        let mut functions: Vec<_> = names.iter().filter_map(locate).collect();
        functions.sort();
        functions.dedup_by_key(|(place, _)| *place);
        functions
    }

    fn json(&self) -> Value {
        let places = |names| self.functions(names).iter().map(|(place, _)| place.to_string()).collect::<Value>();
        let bindings = self.bindings.iter().map(|(name, flow)| {
            let int = flow.int.map(|(min, max)| json!({ "min": min, "max": max }));
            (self.key(name), json!({ "functions": places(&flow.functions), "unknown": flow.unknown, "int": int }))
        });
        let calls = self.calls.iter().map(|(at, call)| {
            let (targets, unknown) = (places(&call.targets), call.unknown);
            let mut entry = json!({ "at": at.to_string(), "in": call.module, "targets": targets, "unknown": unknown });
            if !call.holes.is_empty() {
                entry["holes"] = call.holes.iter().map(Name::to_string).collect();
            }
            entry
        });
        json!({ "schema": 1, "bindings": bindings.collect::<Value>(), "calls": calls.collect::<Value>() })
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

    /// A section for each of the user's modules. The library's code shows where one of them has a copy of it.
    fn text(&self) -> String {
        let mut sections: BTreeMap<&str, (String, String)> = BTreeMap::new();
        for (name, flow) in &self.bindings {
            let line = format!("  {name}: {}\n", self.describe(flow, "no function or integer"));
            sections.entry(name.module()).or_default().0.push_str(&line);
        }
        for (at, call) in &self.calls {
            let flow = Flow { functions: call.targets.clone(), unknown: call.unknown, int: None };
            let holes: Vec<String> = call.holes.iter().map(Name::to_string).collect();
            let waits = if holes.is_empty() { String::new() } else { format!(", and waits for {}", holes.join(", ")) };
            let line = format!("  {at} calls {}{waits}\n", self.describe(&flow, "nothing"));
            sections.entry(&call.module).or_default().1.push_str(&line);
        }
        let section = |module: &modc_driver::ProgramModule| {
            let (bindings, calls) = sections.remove(module.core.name.as_str()).unwrap_or_default();
            format!("module {} ({})\n{bindings}{calls}", module.core.name, module.source.relative)
        };
        self.program.modules.iter().filter(|module| !module.library).map(section).collect::<Vec<_>>().join("\n")
    }

    fn describe(&self, flow: &Flow, if_empty: &str) -> String {
        let functions = self.functions(&flow.functions).into_iter().map(|(place, name)| format!("{name} ({place})"));
        let int = flow.int.filter(|_| !flow.unknown).map(|bounds| match bounds {
            (Some(min), Some(max)) if min == max => min.to_string(),
            (Some(min), Some(max)) => format!("an integer from {min} to {max}"),
            (Some(min), None) => format!("an integer from {min}"),
            (None, Some(max)) => format!("an integer up to {max}"),
            (None, None) => "an integer".to_owned(),
        });
        let parts: Vec<_> = functions.chain(int).chain(flow.unknown.then(|| "unknown".to_owned())).collect();
        if parts.is_empty() { if_empty.to_owned() } else { parts.join(", ") }
    }
}
