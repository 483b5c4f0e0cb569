//! The two statements that stand for first-class control while the other passes run.
//!
//! `poll` is where a signal's handler may run, so it writes all memory. One goes in each cycle of calls, and in the end
//! becomes a test:
//!
//! ```text
//! poll        =>        if interrupted { h = take_interrupt(); call h(true) }
//! ```
//!
//! `may_capture` precedes a call that may return twice, and in the end is dropped.

use modc_abi::service::Service;
use modc_abi::value;
use modc_low::{BlockId, Callee, Cmp, Cond, Exit, Function, Op, Operand, Operands, Program, Ty, Vars};

use super::call_graph::CallGraph;
use crate::Unit;
use crate::edit::{Edit, ZERO, define};
use crate::support::is_apply_symbol;

const POLL: Op = Op::Service(Service::Poll);

/// Polls at the start of each function that closes a cycle of direct calls, or calls unknown code.
pub fn place_polls(unit: &mut Unit) {
    if !unit.control.signals {
        return;
    }
    let (order, count) = (CallGraph::new(&mut unit.program).order, unit.program.functions.len());
    let (mut is_done, mut polls) = (vec![false; count], vec![false; count]);
    for &id in &order {
        let function = &unit.program.functions[id];
        function.each_call(|callee, _, _| polls[callee.index()] |= !is_done[callee.index()]);
        polls[id.index()] |= calls_unknown(&unit.program, function);
        is_done[id.index()] = true;
    }
    for id in order.into_iter().filter(|id| polls[id.index()]) {
        let function = &mut unit.program.functions[id];
        let poll = define(function.new_var(Ty::Scalar), POLL, []);
        function.blocks[Function::ENTRY].stmts.insert(0, poll);
    }
}

fn calls_unknown(program: &Program, function: &Function) -> bool {
    let is_unknown = |callee: Callee| match callee {
        Callee::Direct(id) => is_apply_symbol(&program.functions[id].symbol.name),
        Callee::Indirect => true,
    };
    function.blocks.values().any(|block| {
        matches!(block.exit, Exit::TailCall(callee, _) if is_unknown(callee))
            || block.stmts.iter().any(|stmt| matches!(stmt.op, Op::Call(callee) if is_unknown(callee)))
    })
}

pub fn expand_control(unit: &mut Unit) {
    if unit.control == modc_ir::Control::NONE {
        return;
    }
    for function in unit.program.functions.values_mut() {
        let mut has_polls = false;
        for id in function.blocks.ids() {
            function.blocks[id].stmts.retain(|stmt| stmt.op != Op::Service(Service::MayCapture));
            while let Some(index) = function.blocks[id].stmts.iter().rposition(|stmt| stmt.op == POLL) {
                expand_poll(function, id, index);
                has_polls = true;
            }
        }
        if has_polls {
            crate::simplify::tidy(function);
        }
    }
}

/// Nothing uses a poll's result.
fn expand_poll(function: &mut Function, id: BlockId, index: usize) {
    let rest = function.split_block(id, index + 1, Vars::new());
    function.blocks[id].stmts.pop();
    let handler = function.blocks[id].handler;
    let [yes, no] = [(); 2].map(|()| function.add_block(handler, Vars::new(), Exit::Jump(rest, Operands::new())));
    let flag = function.append(id, Ty::Scalar, Op::Interrupted, []);
    function.blocks[id].exit = Exit::Branch { cond: Cond::Word(Cmp::Ne), args: [flag, ZERO].into(), yes, no };
    function.blocks[yes].cold = true;
    let closure = function.append(yes, Ty::Value, Op::Service(Service::TakeInterrupt), []);
    let code = function.append(yes, Ty::Scalar, Op::Load(0), [closure]);
    function.append(yes, Ty::Value, Op::Call(Callee::Indirect), [code, closure, Operand::Word(value::TRUE)]);
}
