//! Counts the call sites that a program can reach, across objects.
//!
//! Each object records which of its functions, statics and slots mention which. Following those edges from the
//! entry point finds the code that the linker keeps.

use modc_low::{CallCounts, Callee, Exit, Function, Linkage, Op, Operand, Program, Static, Symbol};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

/// Its nodes are one object's functions, then its statics, then its slots. A report reads every object's, so it is flat.
#[derive(Default, Serialize, Deserialize)]
pub struct CallGraph {
    /// What each node mentions, in turn, and where each one's end.
    mentions: Vec<u32>,
    ends: Vec<u32>,
    /// Of each function.
    calls: Vec<CallCounts>,
    /// Sorted by node.
    imports: Vec<(u32, SmolStr)>,
    exports: Vec<(u32, SmolStr)>,
}

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        let mut graph = CallGraph::default();
        for function in program.functions.values() {
            let (calls, mentions) = function_node(program, function);
            graph.calls.push(calls);
            graph.add(Some(&function.symbol), mentions);
        }
        let mentioned = |&operand: &Operand| node_of(program, operand);
        for object in program.statics.values() {
            let fields = if let Static::Object(_, fields) = object { &fields[..] } else { &[] };
            graph.add(None, fields.iter().filter_map(mentioned));
        }
        program
            .slots
            .values()
            .for_each(|slot| graph.add(Some(&slot.symbol), slot.constant.as_ref().and_then(mentioned)));
        graph
    }

    fn add(&mut self, symbol: Option<&Symbol>, mentions: impl IntoIterator<Item = u32>) {
        let node = self.ends.len() as u32;
        match symbol.map(|symbol| (symbol.linkage, &symbol.name)) {
            Some((Linkage::Import, name)) => self.imports.push((node, name.clone())),
            Some((Linkage::Export, name)) => self.exports.push((node, name.clone())),
            Some((Linkage::Local, _)) | None => {}
        }
        self.mentions.extend(mentions);
        self.ends.push(self.mentions.len() as u32);
    }

    pub fn exports(&self) -> impl Iterator<Item = (usize, &str)> {
        self.exports.iter().map(|(node, name)| (*node as usize, name.as_str()))
    }

    fn import(&self, node: usize) -> Option<&str> {
        Some(&self.imports[self.imports.binary_search_by_key(&node, |import| import.0 as usize).ok()?].1)
    }

    fn mentions(&self, node: usize) -> &[u32] {
        &self.mentions[node.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[node] as usize]
    }
}

fn node_of(program: &Program, operand: Operand) -> Option<u32> {
    match operand {
        Operand::Code(function) => Some(function.index() as u32),
        Operand::Static(object) => Some((program.functions.len() + object.index()) as u32),
        Operand::Var(_) | Operand::Word(_) | Operand::Machine(..) | Operand::Place(_) => None,
    }
}

/// Its calls, and the nodes that it mentions.
fn function_node(program: &Program, function: &Function) -> (CallCounts, Vec<u32>) {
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
    (calls, mentions)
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
    let mut seen: Vec<_> = graphs.iter().map(|graph| vec![false; graph.ends.len()]).collect();
    let mut work: Vec<_> = roots.into_iter().filter_map(|root| exports.get(root).copied()).collect();
    let mut total = CallCounts::default();
    while let Some((object, index)) = work.pop() {
        if std::mem::replace(&mut seen[object][index], true) {
            continue;
        }
        let graph = graphs[object];
        if let Some(name) = graph.import(index) {
            work.extend(exports.get(name));
        } else if object < modules.len() {
            total += graph.calls.get(index).copied().unwrap_or_default();
        }
        work.extend(graph.mentions(index).iter().map(|&next| (object, next as usize)));
    }
    (total, seen)
}
