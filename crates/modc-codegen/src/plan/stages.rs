//! Cuts the functions that run once into stages, so that linking can tell when a top-level value is last read.
//!
//! Those are the initializers, and each function whose only mention is a call in one of them, outside any loop. Their
//! statements are put in an order that every run follows, in which a loop is one step. A stage ends with each step
//! that makes the function's last use of some slot or function.
//!
//! ```text
//! stage 0   numbers = get-slot Main.numbers
//! stage 1   n = call nth (numbers, 10000000)      announced, so the slot is no root during the call
//! stage 2   call print (n)                        announced
//! ```
//!
//! Code announces a stage by storing its number in the runtime's context, and does so only before a call or a loop.

use modc_abi::layout::LastUse;
use modc_low::{Block, BlockId, Exit, Function, FunctionId, Op, Operand, Program, Static};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::Graph;
use crate::reference::Reference;

/// The stages of a program's functions, by their symbols.
pub struct Schedule<'a>(FxHashMap<&'a str, Stages>);

pub struct Stages {
    pub function: FunctionId,
    /// In the order of their stages.
    pub uses: Vec<(Reference, LastUse)>,
    /// What is announced before a block's statement with this index, or past those, before its exit.
    announcements: FxHashMap<(BlockId, usize), u32>,
}

impl<'a> Schedule<'a> {
    pub fn new(program: &'a Program) -> Schedule<'a> {
        let mentions = mentions(program);
        let roots = program.functions.iter().filter(|(id, it)| mentions[id.index()] == 0 && it.is_initializer);
        let (mut pending, mut all): (Vec<_>, _) = (roots.map(|(id, _)| id).collect(), FxHashMap::default());
        while let Some(id) = pending.pop() {
            let function = &program.functions[id];
            if !function.blocks.is_empty() {
                let stages = Stages::new(id, function, &mentions);
                pending.extend(stages.uses.iter().filter_map(|(used, last)| match used {
                    Reference::Function(callee) if last.is_only_call => Some(*callee),
                    _ => None,
                }));
                all.insert(function.symbol.name.as_str(), stages);
            }
        }
        Schedule(all)
    }

    pub fn of(&self, function: &Function) -> Option<&Stages> {
        self.0.get(function.symbol.name.as_str())
    }
}

/// By function, how often the program calls it or takes its address.
fn mentions(program: &Program) -> Vec<u32> {
    let mut counts = vec![0; program.functions.len()];
    let blocks = || program.functions.values().flat_map(|function| function.blocks.values());
    let in_code = blocks().flat_map(|it| it.stmts.iter().flat_map(|stmt| &stmt.args).chain(it.exit.operands()));
    let in_statics =
        program.statics.values().flat_map(|it| if let Static::Object(_, fields) = it { &fields[..] } else { &[] });
    for operand in in_code.chain(in_statics).chain(program.slots.values().flat_map(|slot| &slot.constant)) {
        if let Operand::Code(function) = operand {
            counts[function.index()] += 1;
        }
    }
    blocks().flat_map(Block::direct_callees).for_each(|callee| counts[callee.index()] += 1);
    counts
}

fn used_by(op: Op) -> Option<Reference> {
    match op {
        Op::GetSlot(slot) | Op::SetSlot(slot) => Some(Reference::Slot(slot)),
        _ => op.direct_callee().map(Reference::Function),
    }
}

/// The strongly connected components of the reachable blocks, each before those that it leads to, and each with
/// whether it is a loop.
fn components(graph: &Graph) -> Vec<(Vec<BlockId>, bool)> {
    let mut edges = DiGraph::<(), ()>::new();
    graph.order.iter().for_each(|_| _ = edges.add_node(()));
    let node = |block| NodeIndex::new(graph.rank(block));
    for &block in &graph.order {
        edges.extend_with_edges(graph.successors[block].iter().map(|&target| (node(block), node(target))));
    }
    let component = |nodes: Vec<NodeIndex>| {
        let is_loop = nodes.len() > 1 || edges.contains_edge(nodes[0], nodes[0]);
        (nodes.into_iter().map(|node| graph.order[node.index()]).collect(), is_loop)
    };
    kosaraju_scc(&edges).into_iter().rev().map(component).collect()
}

impl Stages {
    fn new(id: FunctionId, function: &Function, mentions: &[u32]) -> Stages {
        let graph = Graph::new(function);
        let components = components(&graph);

        // By block, its first step, or `None` in a loop.
        let mut first_steps = vec![None; function.blocks.len()];
        let (mut step, mut uses) = (0, Vec::new());
        for (blocks, is_loop) in &components {
            for &id in blocks {
                first_steps[id.index()] = (!is_loop).then_some(step);
                let block = &function.blocks[id];
                let at_exit = block.exit.direct_callee().map(Reference::Function);
                for used in block.stmts.iter().map(|stmt| used_by(stmt.op)).chain([at_exit]) {
                    uses.extend(used.map(|used| (used, step, *is_loop)));
                    step += usize::from(!is_loop);
                }
            }
            step += usize::from(*is_loop);
        }
        let last: FxHashMap<_, _> = uses.iter().enumerate().map(|(index, (used, ..))| (*used, index)).collect();
        let uses: Vec<_> =
            uses.iter().enumerate().filter(|(index, it)| last[&it.0] == *index).map(|it| *it.1).collect();
        let mut ends: Vec<_> = uses.iter().map(|(_, step, _)| *step).collect();
        ends.dedup();
        let stage_at = |step| ends.partition_point(|end| *end < step) as u32;

        // By block, the least stage that any path has announced by its end.
        let (mut announced, mut announcements) = (vec![u32::MAX; function.blocks.len()], FxHashMap::default());
        for (blocks, _) in &components {
            let before = blocks.iter().flat_map(|&id| graph.predecessors[id].iter().map(move |&from| (from, id)));
            let left = |(from, to): (BlockId, BlockId)| {
                // A raise may leave its block before the block's announcements.
                if function.blocks[from].handler == Some(to) { 0 } else { announced[from.index()] }
            };
            let mut known = before.map(left).min().unwrap_or(0);
            for &id in blocks {
                let block = &function.blocks[id];
                if let Some(first) = first_steps[id.index()] {
                    let enters_loop = graph.successors[id].iter().any(|to| first_steps[to.index()].is_none());
                    let exit_lasts = enters_loop || matches!(block.exit, Exit::TailCall(..));
                    for (index, lasts) in block.stmts.iter().map(super::is_call).chain([exit_lasts]).enumerate() {
                        if lasts && known < stage_at(first + index) {
                            known = stage_at(first + index);
                            announcements.insert((id, index), known);
                        }
                    }
                }
                announced[id.index()] = known;
            }
        }

        let last_use = |(used, step, is_loop): (Reference, usize, bool)| {
            let is_only_call = !is_loop && matches!(used, Reference::Function(callee) if mentions[callee.index()] == 1);
            (used, LastUse { stage: stage_at(step), is_only_call })
        };
        Stages { function: id, uses: uses.into_iter().map(last_use).collect(), announcements }
    }

    pub fn announced_before(&self, block: BlockId, index: usize) -> Option<u32> {
        self.announcements.get(&(block, index)).copied()
    }
}
