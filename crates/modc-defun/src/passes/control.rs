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
use modc_low::{BlockId, Callee, Cmp, Cond, Exit, Function, Op, Operand, Operands, Ty, Vars};

use super::call_graph::CallGraph;
use crate::compilation::Compilation;
use crate::edit::{Edit, ZERO, define};

const POLL: Op = Op::Service(Service::Poll);

/// Polls at the start of each function that closes a cycle of direct calls, or calls unknown code.
pub fn place_polls(compilation: &mut Compilation) {
    if !compilation.control.signals {
        return;
    }
    let (order, count) = (CallGraph::new(&mut compilation.program).order, compilation.program.functions.len());
    let (mut is_done, mut polls) = (vec![false; count], vec![false; count]);
    for &id in &order {
        let function = &compilation.program.functions[id];
        function.each_call(|callee, _, _| polls[callee.index()] |= !is_done[callee.index()]);
        polls[id.index()] |= calls_unknown(function);
        is_done[id.index()] = true;
    }
    for id in order.into_iter().filter(|id| polls[id.index()]) {
        let function = &mut compilation.program.functions[id];
        let poll = define(function.new_var(Ty::Scalar), POLL, []);
        function.blocks[Function::ENTRY].stmts.insert(0, poll);
    }
}

/// Until it is simplified, even a call that may go by a helper of [`crate::support`] is indirect.
fn calls_unknown(function: &Function) -> bool {
    function.blocks.values().any(|block| {
        matches!(block.exit, Exit::TailCall(Callee::Indirect, _))
            || block.stmts.iter().any(|stmt| matches!(stmt.op, Op::Call(Callee::Indirect)))
    })
}

pub fn expand_control(compilation: &mut Compilation) {
    if compilation.control == modc_ir::Control::NONE {
        return;
    }
    for function in compilation.program.functions.values_mut() {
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
