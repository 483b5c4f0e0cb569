//! `modc analyze --format dot`: who calls whom, grouped by module.

use std::collections::{BTreeMap, BTreeSet};

use modc_driver::{Program, Study};
use modc_ir::{Name, Position, Role};

use super::quoted;
use crate::explain::words::is_anonymous;
use crate::explain::{Kind, Survey};
use crate::place;

/// All of a module's initializers are one node, and so is all that is unknown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node<'a> {
    TopLevel(&'a str),
    Function(&'a Name),
    Unknown,
}

pub fn dot(program: &Program, study: &Study) -> String {
    let survey = Survey::new(program, study);
    let initializers = program.modules.iter().flat_map(|module| module.core.initializers());
    let initializers: BTreeSet<&Name> = initializers.map(|function| &function.name).collect();
    let mut edges = BTreeMap::<(Node<'_>, Node<'_>), Kind>::new();
    for copy in survey.calls.values().flatten().filter(|copy| copy.is_kept) {
        let caller = &copy.call.site.function;
        let from = if initializers.contains(caller) { Node::TopLevel(caller.module()) } else { Node::Function(caller) };
        // The known targets of an indirect call are tested for, and called directly.
        let known = copy.call.callees.iter().map(|it| (Node::Function(&it.function), copy.kind.min(Kind::Dispatched)));
        for (to, kind) in known.chain((copy.kind == Kind::Indirect).then_some((Node::Unknown, Kind::Indirect))) {
            let dearest = edges.entry((from, to)).or_insert(kind);
            *dearest = kind.max(*dearest);
        }
    }
    let joined: BTreeSet<Node<'_>> = edges.keys().flat_map(|(from, to)| [*from, *to]).collect();

    let mut text = String::from(HEADER);
    for (index, module) in program.modules.iter().enumerate() {
        let mut nodes = String::new();
        let top_level = Node::TopLevel(&module.core.name);
        if joined.contains(&top_level) {
            nodes += &format!("    {} [label=\"top level\", style=\"filled,bold\"];\n", top_level.id());
        }
        for function in module.core.functions.iter().filter(|function| function.role != Role::Initializer) {
            let (name, node) = (&function.name, Node::Function(&function.name));
            if module.library && !joined.contains(&node) {
                continue;
            }
            let (written_in, at) = place::function_in(program, name).unwrap_or((module, Position::default()));
            let label = match function.role != Role::TopLevel && is_anonymous(name) {
                true => format!("fn at {}:{}", at.line, at.column),
                false => name.path().to_string(),
            };
            let tooltip = format!("{}:{}:{}", written_in.source.relative, at.line, at.column);
            nodes += &format!("    {} [label={}, tooltip={}];\n", node.id(), quoted(&label), quoted(&tooltip));
        }
        if !nodes.is_empty() {
            let label = quoted(&format!("{} ({})", module.core.name, module.source.relative));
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
