//! `modc analyze`: flow facts, with functions and calls named by their places in the source.

use std::collections::BTreeMap;
use std::fmt;

use modc_cfa::{CallFlow, Flow, Solution};
use modc_driver::Program;
use modc_ir::{Name, Position};
use serde_json::{Value, json};

use crate::cli::Format;

pub fn render(program: &Program, solutions: &[Solution], format: Format) -> String {
    let facts = Facts::gather(program, solutions);
    match format {
        Format::Text => facts.text(),
        Format::Json => format!("{:#}\n", facts.json()),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place<'a> {
    path: &'a str,
    position: Position,
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.path, self.position.line, self.position.column)
    }
}

struct Facts<'a> {
    program: &'a Program,
    bindings: BTreeMap<Name, Flow>,
    /// In the order of the source.
    calls: Vec<(Place<'a>, CallFlow)>,
}

impl<'a> Facts<'a> {
    fn gather(program: &'a Program, solutions: &[Solution]) -> Facts<'a> {
        let locate = |call: CallFlow| {
            let module = program.module(call.site.function.module())?;
            Some((Place { path: &module.source.relative, position: module.places.site(&call.site)? }, call))
        };
        let mut calls: Vec<_> = solutions.iter().flat_map(Solution::calls).filter_map(locate).collect();
        calls.sort_by(|(a, first), (b, second)| (a, &first.module).cmp(&(b, &second.module)));
        Facts { program, bindings: solutions.iter().flat_map(Solution::bindings).collect(), calls }
    }

    /// The functions with their places, in the order of the source.
    fn functions<'n>(&self, names: &'n [Name]) -> Vec<(Place<'a>, &'n Name)> {
        let locate = |name: &'n Name| {
            let module = self.program.module(name.module())?;
            Some((Place { path: &module.source.relative, position: module.places.function(name)? }, name))
        };
        let mut functions: Vec<_> = names.iter().filter_map(locate).collect();
        functions.sort();
        functions.dedup_by_key(|(place, _)| *place);
        functions
    }

    fn json(&self) -> Value {
        let places = |names| self.functions(names).iter().map(|(place, _)| place.to_string()).collect::<Value>();
        let bindings = self.bindings.iter().map(|(name, flow)| {
            let int = flow.int.map(|(min, max)| json!({ "min": min, "max": max }));
            (name.to_string(), json!({ "functions": places(&flow.functions), "unknown": flow.unknown, "int": int }))
        });
        let calls = self.calls.iter().map(|(at, call)| {
            json!({ "at": at.to_string(), "in": call.module, "targets": places(&call.targets), "unknown": call.unknown })
        });
        json!({ "schema": 1, "bindings": bindings.collect::<Value>(), "calls": calls.collect::<Value>() })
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
            let line = format!("  {at} calls {}\n", self.describe(&flow, "nothing"));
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
        let int = flow.int.map(|bounds| match bounds {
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
