//! Where each variable of a function is defined, for the walks that go back from a value.

use modc_ir::{BlockId, Exit, Function, Op};

#[derive(Clone, Copy)]
pub(crate) enum Definer<'a> {
    Parameter(usize),
    Handler,
    /// The parameter at this index of a block that jumps lead to.
    Join(BlockId, usize),
    Statement {
        op: &'a Op,
        block: BlockId,
        is_tail_call: bool,
    },
}

/// By variable.
pub(crate) fn definers(function: &Function) -> Vec<Definer<'_>> {
    let mut definers = vec![Definer::Handler; function.vars.len()];
    function.params.iter().enumerate().for_each(|(index, var)| definers[var.index()] = Definer::Parameter(index));
    for (id, block) in function.blocks.iter() {
        for (index, stmt) in block.stmts.iter().enumerate() {
            let is_tail_call = block.is_tail_call(index);
            definers[stmt.var.index()] = Definer::Statement { op: &stmt.op, block: id, is_tail_call };
        }
        if let Exit::Jump(target, _) = block.exit {
            let params = function.blocks[target].params.iter().enumerate();
            params.for_each(|(index, var)| definers[var.index()] = Definer::Join(target, index));
        }
    }
    definers
}
