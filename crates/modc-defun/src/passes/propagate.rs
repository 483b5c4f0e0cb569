//! Carries constants, headers and the absence of pointers through calls, returns and top-level values.
//!
//! Each parameter of a function whose calls are all in sight, each result and each slot is a node. It gets the
//! [`Form`] that all the values passed to it have in common, which is then written into its variable:
//!
//! ```text
//! call f(3, 0)   call f(3, 1)   f(a, b): ... a ...      =>      f(a: scalar, b: scalar): ... 3 ...
//! ```

use modc_low::{Callee, Exit, Function, FunctionId, Linkage, Op, Operand, Program, Ty};

use super::call_graph::CallGraph;
use crate::compilation::Compilation;
use crate::edit::{Edit, Substitution};
use crate::forms::{Form, Inference};

const ANYTHING: Form = Form { constant: None, is_scalar: false, header: None };

/// The nodes are each function's variables and then its results, and last the slots.
struct Nodes {
    bases: Vec<usize>,
    first_slot: usize,
}

impl Nodes {
    fn result(&self, program: &Program, function: FunctionId, index: usize) -> usize {
        self.bases[function.index()] + program.functions[function].vars.len() + index
    }
}

pub fn propagate(compilation: &mut Compilation) {
    let graph = CallGraph::new(&mut compilation.program);
    let program = &compilation.program;
    let mut nodes = Nodes { bases: vec![0; program.functions.len()], first_slot: 0 };
    for id in &graph.order {
        nodes.bases[id.index()] = nodes.first_slot;
        nodes.first_slot += program.functions[*id].vars.len() + program.functions[*id].results.len();
    }
    let mut inference = Inference::new(nodes.first_slot + program.slots.len());
    for (id, slot) in program.slots.iter() {
        let node = nodes.first_slot + id.index();
        inference.open(node, ANYTHING);
        if slot.symbol.linkage == Linkage::Import || slot.constant.is_some() {
            inference.add(node, ANYTHING);
        }
    }
    graph.order.iter().for_each(|id| open(&mut inference, &nodes, program, *id, !graph.is_fixed[id.index()]));
    graph.order.iter().for_each(|id| connect(&mut inference, &nodes, program, *id));
    inference.solve();

    let mut rewritten = Vec::new();
    for &id in &graph.order {
        let results: Vec<usize> = (0..compilation.program.functions[id].results.len())
            .map(|index| nodes.result(&compilation.program, id, index))
            .collect();
        let function = &mut compilation.program.functions[id];
        let mut substitution = Substitution::new(function);
        let (mut changed, uses) = (false, function.use_counts());
        for var in function.vars.ids() {
            let Some(form) = inference.forms[nodes.bases[id.index()] + var.index()] else { continue };
            let had_header = function.vars[var].header.is_some();
            form.declare(function, var);
            changed |= form.header.is_some() && !had_header;
            if let Some(constant) = form.constant.filter(|_| uses[var.index()] > 0) {
                substitution.set(var, constant);
                changed = true;
            }
        }
        for (ty, node) in function.results.iter_mut().zip(results) {
            if *ty == Ty::Value && inference.forms[node].is_some_and(|form| form.is_scalar) {
                *ty = Ty::Scalar;
            }
        }
        if changed {
            substitution.apply(function);
            rewritten.push(id);
        }
    }
    compilation.simplify_each(&rewritten);
}

fn open(inference: &mut Inference, nodes: &Nodes, program: &Program, id: FunctionId, is_private: bool) {
    let (function, base) = (&program.functions[id], nodes.bases[id.index()]);
    inference.open_blocks((function, base), &program.statics);
    let stmts = function.blocks.values().flat_map(|block| &block.stmts);
    let received = stmts.filter(|stmt| is_seen_call(program, stmt.op).is_some() || matches!(stmt.op, Op::GetSlot(_)));
    for var in received.flat_map(|stmt| &stmt.results).chain(function.params.iter().filter(|_| is_private)) {
        inference.open(base + var.index(), Form::of(Operand::Var(*var), function, &program.statics));
    }
    (0..function.results.len()).for_each(|index| inference.open(nodes.result(program, id, index), ANYTHING));
}

/// The callee, if this is a call of a function whose body is here.
fn is_seen_call(program: &Program, op: Op) -> Option<FunctionId> {
    op.direct_callee().filter(|callee| !program.functions[*callee].blocks.is_empty())
}

fn connect(inference: &mut Inference, nodes: &Nodes, program: &Program, id: FunctionId) {
    let (function, statics): (&Function, _) = (&program.functions[id], &program.statics);
    let here = (function, nodes.bases[id.index()]);
    inference.pass_jumps(here, statics);
    let call =
        |inference: &mut Inference, callee: Callee, args: &[Operand], results: &mut dyn Iterator<Item = usize>| {
            let Some(callee) = is_seen_call(program, Op::Call(callee)) else {
                return results.for_each(|to| _ = inference.add(to, ANYTHING));
            };
            for (arg, param) in args.iter().zip(&program.functions[callee].params) {
                inference.pass(here, *arg, nodes.bases[callee.index()] + param.index(), statics);
            }
            results.enumerate().for_each(|(index, to)| inference.connect(nodes.result(program, callee, index), to));
        };
    for block in function.blocks.values() {
        for stmt in &block.stmts {
            let mut results = stmt.results.iter().map(|var| here.1 + var.index());
            match stmt.op {
                Op::Call(callee) => call(inference, callee, &stmt.args, &mut results),
                Op::GetSlot(slot) => results.for_each(|to| inference.connect(nodes.first_slot + slot.index(), to)),
                Op::SetSlot(slot) => inference.pass(here, stmt.args[0], nodes.first_slot + slot.index(), statics),
                _ => {}
            }
        }
        let mut results = (0..function.results.len()).map(|index| nodes.result(program, id, index));
        match &block.exit {
            Exit::Return(args) => {
                args.iter().zip(results).for_each(|(arg, to)| inference.pass(here, *arg, to, statics))
            }
            Exit::TailCall(callee, args) => call(inference, *callee, args, &mut results),
            _ => {}
        }
    }
}
