//! Removes the statements and block parameters that nothing with an effect depends on.
//!
//! It marks back from the effects and exits, so a parameter that a loop only passes round goes too.

use modc_low::flow::predecessors;
use modc_low::{BlockId, Exit, Function, Operand, Var};

use super::graph::landings;
use crate::edit::retain_flagged;

#[derive(Clone, Copy)]
enum Definition {
    Other,
    Stmt(BlockId, usize),
    Param(BlockId, usize),
}

/// The function is tidy. Gives whether a block lost its last statement or a parameter.
pub fn remove(function: &mut Function) -> bool {
    let order: Vec<BlockId> = function.blocks.ids().collect();
    let (predecessors, is_landing) = (predecessors(function, &order), landings(function));
    let mut definitions = vec![Definition::Other; function.vars.len()];
    let mut work: Vec<Var> = Vec::new();
    let need = |work: &mut Vec<Var>, operands: &[Operand]| work.extend(operands.iter().filter_map(|arg| arg.as_var()));
    for (id, block) in function.blocks.iter() {
        if is_landing[id.index()] {
            work.extend(&block.params);
        } else {
            block
                .params
                .iter()
                .enumerate()
                .for_each(|(index, var)| definitions[var.index()] = Definition::Param(id, index));
        }
        for (index, stmt) in block.stmts.iter().enumerate() {
            if stmt.op.has_effect() {
                need(&mut work, &stmt.args);
            } else {
                stmt.results.iter().for_each(|var| definitions[var.index()] = Definition::Stmt(id, index));
            }
        }
        if !matches!(block.exit, Exit::Jump(..)) {
            need(&mut work, block.exit.operands());
        }
    }
    let mut live = vec![false; function.vars.len()];
    while let Some(var) = work.pop() {
        match definitions[var.index()] {
            _ if std::mem::replace(&mut live[var.index()], true) => {}
            Definition::Stmt(block, index) => need(&mut work, &function.blocks[block].stmts[index].args),
            Definition::Param(block, index) => {
                for from in &predecessors[block] {
                    need(&mut work, &function.blocks[*from].exit.operands()[index..=index]);
                }
            }
            Definition::Other => {}
        }
    }

    let mut changed = false;
    for id in order {
        let block = &mut function.blocks[id];
        let before = block.stmts.len();
        block.stmts.retain(|stmt| stmt.op.has_effect() || stmt.results.iter().any(|var| live[var.index()]));
        changed |= before > 0 && block.stmts.is_empty();
        if block.params.iter().any(|param| !live[param.index()]) {
            let keep: Vec<bool> = block.params.iter().map(|param| live[param.index()]).collect();
            retain_flagged(&mut block.params, &keep);
            for from in &predecessors[id] {
                if let Exit::Jump(_, args) = &mut function.blocks[*from].exit {
                    retain_flagged(args, &keep);
                }
            }
            changed = true;
        }
    }
    changed
}
