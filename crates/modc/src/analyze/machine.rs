//! `modc analyze --machine`: the state graph of the small-step 0CFA machine.

use modc_driver::{Driver, Error, Message, Program, Result};
use modc_semantics::cps::{self, MAX_STATES, State, StateGraph, Transition};
use serde_json::{Value, json};

use super::output::{OutputFormat, quoted};
use crate::place::SourceLocation;

pub fn render(driver: &Driver<'_>, program: &Program, view: OutputFormat) -> Result<String> {
    let graph = cps::explore(&program.cores()).map_err(|error| {
        Error::with_help(error.to_string(), "leave out `--machine` to use the compiler's own solver")
    })?;
    let warning = format!("the machine has more than {MAX_STATES} states, so they share one environment");
    driver.tell(graph.shared.then_some(Message::Warning(warning)));
    let machine = Machine { program, graph: &graph };
    Ok(match view {
        OutputFormat::Text => machine.text(),
        OutputFormat::Json => format!("{:#}\n", machine.json()),
        OutputFormat::Dot => machine.dot(),
        OutputFormat::Html => return Err(Error::Usage("`--machine` prints text, json or dot".to_owned())),
    })
}

struct Machine<'a> {
    program: &'a Program,
    graph: &'a StateGraph,
}

impl Machine<'_> {
    fn place(&self, state: &State) -> Option<String> {
        Some(SourceLocation::of_site(self.program, state.site.as_ref()?)?.to_string())
    }

    fn text(&self) -> String {
        let (mut text, mut transitions) = (String::new(), self.graph.transitions.iter().peekable());
        for (index, state) in self.graph.states.iter().enumerate() {
            let at = self.place(state).map(|place| format!("  at {place}")).unwrap_or_default();
            text += &format!("s{index}: {}{at}\n", state.call);
            while let Some(transition) = transitions.next_if(|transition| transition.from == index) {
                text += format!("  -> s{}  {}", transition.to, bindings(transition).join(", ")).trim_end();
                text.push('\n');
            }
        }
        text.push('\n');
        text.extend(
            self.graph.flows.iter().map(|(var, values)| format!("FlowsTo[{var}] = {{{}}}\n", values.join(", "))),
        );
        text
    }

    fn json(&self) -> Value {
        let StateGraph { states, transitions, flows, shared, .. } = self.graph;
        let states: Value = states.iter().map(|it| json!({ "call": it.call, "at": self.place(it) })).collect();
        let transitions: Value =
            transitions.iter().map(|it| json!({ "from": it.from, "to": it.to, "added": it.added })).collect();
        json!({ "schema": 1, "states": states, "transitions": transitions, "flows": flows, "shared": shared })
    }

    fn dot(&self) -> String {
        let mut text = "digraph machine {\n  node [shape=box, fontname=monospace];\n".to_owned();
        text += "  edge [fontname=monospace, fontsize=10];\n";
        for (index, state) in self.graph.states.iter().enumerate() {
            let lines: Vec<String> = [state.call.clone()].into_iter().chain(self.place(state)).collect();
            let initial = if index == 0 { ", peripheries=2" } else { "" };
            text += &format!("  s{index} [label={}{initial}];\n", quoted(&lines.join("\n")));
        }
        for transition in &self.graph.transitions {
            text += &format!(
                "  s{} -> s{} [label={}];\n",
                transition.from,
                transition.to,
                quoted(&bindings(transition).join("\n"))
            );
        }
        text + "}\n"
    }
}

fn bindings(transition: &Transition) -> Vec<String> {
    transition.added.iter().map(|(var, value)| format!("{var} ↦ {value}")).collect()
}
