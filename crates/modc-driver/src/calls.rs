//! Counts the call sites that a program can reach, across objects.
//!
//! Each object records which of its functions, statics and slots mention which. Following those edges from the
//! entry point finds the code that the linker keeps.

use modc_low::{CallCounts, Callee, Exit, Function, Linkage, Op, Operand, Program, Static, Symbol};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

/// One object's functions, then its statics, then its slots.
#[derive(Serialize, Deserialize)]
pub struct CallGraph(Vec<Node>);

#[derive(Serialize, Deserialize)]
struct Node {
    name: Visibility,
    calls: CallCounts,
    mentions: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
enum Visibility {
    Local,
    Export(SmolStr),
    Import(SmolStr),
}

impl Visibility {
    fn of(symbol: &Symbol) -> Visibility {
        match symbol.linkage {
            Linkage::Local => Visibility::Local,
            Linkage::Export => Visibility::Export(symbol.name.clone()),
            Linkage::Import => Visibility::Import(symbol.name.clone()),
        }
    }
}

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        let data = |name, operands: &[Operand]| Node {
            name,
            calls: CallCounts::default(),
            mentions: operands.iter().filter_map(|&operand| node_of(program, operand)).collect(),
        };
        let functions = program.functions.values().map(|function| function_node(program, function));
        let statics = program.statics.values().map(|object| match object {
            Static::Object(_, fields) => data(Visibility::Local, fields),
            Static::String(_) => data(Visibility::Local, &[]),
        });
        let slots = program.slots.values().map(|slot| data(Visibility::of(&slot.symbol), slot.constant.as_slice()));
        CallGraph(functions.chain(statics).chain(slots).collect())
    }

    pub fn exports(&self) -> impl Iterator<Item = (usize, &str)> {
        self.0.iter().enumerate().filter_map(|(index, node)| match &node.name {
            Visibility::Export(name) => Some((index, name.as_str())),
            _ => None,
        })
    }
}

fn node_of(program: &Program, operand: Operand) -> Option<u32> {
    match operand {
        Operand::Code(function) => Some(function.index() as u32),
        Operand::Static(object) => Some((program.functions.len() + object.index()) as u32),
        Operand::Var(_) | Operand::Word(_) | Operand::Machine(..) => None,
    }
}

fn function_node(program: &Program, function: &Function) -> Node {
    let first_slot = program.functions.len() + program.statics.len();
    let mut mentions = Vec::new();
    let mut callees = Vec::new();
    for block in function.blocks.values() {
        let operands = block.stmts.iter().flat_map(|stmt| &stmt.args).chain(block.exit.operands());
        mentions.extend(operands.filter_map(|&operand| node_of(program, operand)));
        for stmt in &block.stmts {
            match stmt.op {
                Op::Call(callee) => callees.push(callee),
                Op::GetSlot(slot) | Op::SetSlot(slot) => mentions.push((first_slot + slot.index()) as u32),
                _ => {}
            }
        }
        if let Exit::TailCall(callee, _) = block.exit {
            callees.push(callee);
        }
    }
    let mut calls = CallCounts { indirect: 0, ..function.calls };
    for callee in callees {
        match callee {
            Callee::Direct(target) => mentions.push(target.index() as u32),
            Callee::Indirect => calls.indirect += 1,
        }
    }
    mentions.sort_unstable();
    mentions.dedup();
    Node { name: Visibility::of(&function.symbol), calls, mentions }
}

/// Adds up the calls in what the symbols `roots` reach. Calls in `helpers` are followed but not counted.
pub fn count<'a>(
    modules: &[&CallGraph],
    helpers: Option<&CallGraph>,
    roots: impl IntoIterator<Item = &'a str>,
) -> CallCounts {
    reach(modules, helpers, roots).0
}

/// Like [`count`], and also says of each node of each graph whether it is reached.
pub fn reach<'a>(
    modules: &[&CallGraph],
    helpers: Option<&CallGraph>,
    roots: impl IntoIterator<Item = &'a str>,
) -> (CallCounts, Vec<Vec<bool>>) {
    let graphs: Vec<&CallGraph> = modules.iter().copied().chain(helpers).collect();
    let exports: FxHashMap<&str, (usize, usize)> = (graphs.iter().enumerate())
        .flat_map(|(object, graph)| graph.exports().map(move |(index, name)| (name, (object, index))))
        .collect();
    let mut seen: Vec<_> = graphs.iter().map(|graph| vec![false; graph.0.len()]).collect();
    let mut work: Vec<_> = roots.into_iter().filter_map(|root| exports.get(root).copied()).collect();
    let mut total = CallCounts::default();
    while let Some((object, index)) = work.pop() {
        if std::mem::replace(&mut seen[object][index], true) {
            continue;
        }
        let node = &graphs[object].0[index];
        if let Visibility::Import(name) = &node.name {
            work.extend(exports.get(name.as_str()));
        } else if object < modules.len() {
            total += node.calls;
        }
        work.extend(node.mentions.iter().map(|&next| (object, next as usize)));
    }
    (total, seen)
}
