//! `modc analyze --format dot`: who calls whom, grouped by module.

use std::collections::{BTreeMap, BTreeSet};

use modc_cfa::explain::Definition;
use modc_ir::Name;

use super::output::quoted;
use crate::explain::{CallTable, Kind};
use crate::place::SourceLocation;

/// All of a module's initializers are one node, and so is all that is unknown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node<'a> {
    TopLevel(&'a str),
    Function(&'a Name),
    Unknown,
}

/// Of the library, and of the modules other than a `chosen` one, only the functions at the end of an edge are drawn.
pub fn dot(call_table: &CallTable<'_>, chosen: Option<usize>) -> String {
    let dry_run = call_table.dry_run;
    let mut functions = BTreeMap::<&str, Vec<(&Name, &Definition)>>::new();
    for function in dry_run.parts.iter().flat_map(|part| part.ledger().definitions()) {
        functions.entry(function.0.module()).or_default().push(function);
    }
    let mut edges = BTreeMap::<(Node<'_>, Node<'_>), Kind>::new();
    for copy in call_table.calls.values().flatten().filter(|copy| copy.is_kept) {
        let caller = copy.call.function();
        let is_top_level = call_table.explainer.definition(caller).is_some_and(|it| it.is_initializer);
        let from = if is_top_level { Node::TopLevel(caller.module()) } else { Node::Function(caller) };
        // The known targets of an indirect call are tested for, and called directly.
        let callees = copy.call.callees().iter().map(|callee| &copy.call.ledger.names[callee.function]);
        let known = callees.map(|callee| (Node::Function(callee), copy.kind.min(Kind::Dispatched)));
        for (to, kind) in known.chain((copy.kind == Kind::Indirect).then_some((Node::Unknown, Kind::Indirect))) {
            let dearest = edges.entry((from, to)).or_insert(kind);
            *dearest = kind.max(*dearest);
        }
    }
    let joined: BTreeSet<Node<'_>> = edges.keys().flat_map(|(from, to)| [*from, *to]).collect();

    let mut text = String::from(HEADER);
    for (index, module) in dry_run.modules.iter().enumerate() {
        let mut nodes = String::new();
        let top_level = Node::TopLevel(&module.identity);
        if joined.contains(&top_level) {
            nodes += &format!("    {} [label=\"top level\", style=\"filled,bold\"];\n", top_level.id());
        }
        let is_whole = chosen.map_or(!module.library, |chosen| chosen == index);
        for (name, definition) in functions.remove(&*module.identity).unwrap_or_default() {
            let node = Node::Function(name);
            if definition.is_initializer || !is_whole && !joined.contains(&node) {
                continue;
            }
            let start = SourceLocation { path: &module.source.relative, position: Default::default() };
            let at = SourceLocation::of_function(dry_run, name).unwrap_or(start);
            let label = match definition.is_anonymous {
                true => format!("fn at {}:{}", at.position.line, at.position.column),
                false => name.path().to_string(),
            };
            let tooltip = at.to_string();
            nodes += &format!("    {} [label={}, tooltip={}];\n", node.id(), quoted(&label), quoted(&tooltip));
        }
        if !nodes.is_empty() {
            let label = quoted(&format!("{} ({})", module.identity, module.source.relative));
            text += &format!("  subgraph cluster_{index} {{\n    label={label};\n{nodes}  }}\n");
        }
    }
    if joined.contains(&Node::Unknown) {
        text += "  \"unknown\" [shape=octagon, style=solid, color=\"#c92a3c\", fontcolor=\"#c92a3c\"];\n";
    }
    for ((from, to), kind) in edges {
        let look = match kind {
            Kind::Unused | Kind::Inlined => "color=\"#2b8a57\"",
            Kind::Direct => "color=\"#2563c9\", penwidth=1.5",
            Kind::Dispatched => "color=\"#b56a00\", style=dashed, penwidth=1.5",
            Kind::Indirect => "color=\"#c92a3c\", style=dotted, penwidth=2.5",
        };
        text += &format!("  {} -> {} [class={kind}, tooltip={kind}, {look}];\n", from.id(), to.id());
    }
    text + "}\n"
}

const HEADER: &str = r##"digraph calls {
  graph [rankdir=LR, fontname="Helvetica", fontsize=11];
  label="green: inlined    blue: direct    dashed: dispatched    dotted: indirect";
  graph [style="rounded,filled", color="#c8ccd2", fillcolor="#f4f5f7"];
  node [shape=box, style="rounded,filled", fillcolor=white, fontname="Helvetica", fontsize=11, height=0.3];
"##;

impl Node<'_> {
    fn id(self) -> String {
        quoted(&match self {
            Node::TopLevel(module) => format!("{module} (top level)"),
            Node::Function(name) => name.to_string(),
            Node::Unknown => "unknown".to_owned(),
        })
    }
}
