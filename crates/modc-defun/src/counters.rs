//! The parameters of a loop that count: each round passes them on with a constant added.

use modc_abi::value;
use modc_low::flow::Dominators;
use modc_low::{BlockId, CheckedOp, Cmp, Cond, Exit, Function, IntOp, Key, Op, Operand, Stmt, Var};
use rustc_hash::FxHashMap;

/// The variable and the constant that a statement adds, if it does so without wrapping.
pub fn step_of(stmt: &Stmt) -> Option<(Var, i64)> {
    let sign = match stmt.op {
        Op::Int(IntOp::Add) | Op::Checked(CheckedOp::Add) => 1,
        Op::Int(IntOp::Sub) | Op::Checked(CheckedOp::Sub) => -1,
        _ => return None,
    };
    match stmt.args[..] {
        [Operand::Var(var), Operand::Word(word)] if value::is_int(word) => Some((var, sign * (word >> 1))),
        [Operand::Word(word), Operand::Var(var)] if value::is_int(word) && sign == 1 => Some((var, word >> 1)),
        _ => None,
    }
}

pub struct Counter {
    pub var: Var,
    pub start: Operand,
    /// What every round adds. It is not zero.
    pub step: i64,
    /// A value from before the loop, at which the head's test ends it.
    pub stop: Option<Operand>,
}

/// The counters of each loop that has some, by its head. The function is tidy.
pub fn counters(function: &Function, dominators: &Dominators) -> FxHashMap<BlockId, Vec<Counter>> {
    let mut heads = function.blocks.ids().filter(|id| dominators.predecessors(*id).last() >= Some(id)).peekable();
    if heads.peek().is_none() {
        return FxHashMap::default();
    }
    let (mut steps, mut defined_in) = (vec![None; function.vars.len()], vec![Function::ENTRY; function.vars.len()]);
    for (id, block) in function.blocks.iter() {
        block.params.iter().for_each(|param| defined_in[param.index()] = id);
        for stmt in &block.stmts {
            stmt.results.iter().for_each(|var| (steps[var.index()], defined_in[var.index()]) = (step_of(stmt), id));
        }
    }
    let of_loop = |head: BlockId| {
        let (latches, entries): (Vec<BlockId>, Vec<BlockId>) =
            dominators.predecessors(head).iter().partition(|from| dominators.dominates(head, **from));
        let counter = |(index, &var): (usize, &Var)| {
            let passed = |from: &BlockId| function.blocks[*from].exit.operands()[index];
            let step = |from: &BlockId| steps[passed(from).as_var()?.index()].filter(|(base, _)| *base == var);
            let (start, (_, first)) = (passed(entries.first()?), step(latches.first()?)?);
            let is_regular = entries.iter().all(|from| passed(from) == start)
                && latches.iter().all(|from| step(from).is_some_and(|(_, step)| step == first));
            let stop = unequal_arm(&function.blocks[head].exit, var).and_then(|(stop, arm)| {
                let is_invariant = stop.as_var().is_none_or(|stop| defined_in[stop.index()] != head);
                (is_invariant && latches.iter().all(|latch| dominators.dominates(arm, *latch))).then_some(stop)
            });
            (is_regular && first != 0).then_some(Counter { var, start, step: first, stop })
        };
        let found: Vec<Counter> = function.blocks[head].params.iter().enumerate().filter_map(counter).collect();
        (!found.is_empty()).then_some((head, found))
    };
    heads.filter_map(of_loop).collect()
}

/// What an exit compares a variable with for equality, and where it goes only if the two differ.
fn unequal_arm(exit: &Exit, var: Var) -> Option<(Operand, BlockId)> {
    match exit {
        Exit::Branch { cond: Cond::Word(cmp @ (Cmp::Eq | Cmp::Ne)), args, yes, no } if yes != no => {
            let other = args[1 - args.iter().position(|arg| *arg == var.into())?];
            Some((other, if *cmp == Cmp::Eq { *no } else { *yes }))
        }
        Exit::Match { value, cases, default: Some(default) } if *value == var.into() => match cases[..] {
            [(Key::Word(word), case)] if case != *default => Some((Operand::Word(word), *default)),
            _ => None,
        },
        _ => None,
    }
}
