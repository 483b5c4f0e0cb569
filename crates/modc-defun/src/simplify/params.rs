//! Removes the parameters of blocks that always get the same value, and narrows the types of the rest.

use modc_ir::Table;
use modc_low::flow::predecessors;
use modc_low::{BlockId, Exit, Function, Operand, Static};

use super::graph::landings;
use crate::edit::Substitution;
use crate::forms::Inference;

/// The function is tidy. Replaced parameters are left unused, for `dead` to remove.
pub fn simplify(function: &mut Function, statics: &Table<Static>) -> bool {
    if function.blocks.values().all(|block| block.params.is_empty()) {
        return false;
    }
    let mut inference = Inference::new(function.vars.len());
    inference.open_blocks((function, 0), statics);
    inference.pass_jumps((function, 0), statics);
    inference.solve();
    let mut substitution = Substitution::new(function);
    let mut replaced = false;
    for var in function.vars.ids() {
        if let Some(form) = inference.forms[var.index()] {
            form.declare(function, var);
            if let Some(constant) = form.constant {
                substitution.set(var, constant);
                replaced = true;
            }
        }
    }

    let order: Vec<BlockId> = function.blocks.ids().collect();
    let (predecessors, is_landing) = (predecessors(function, &order), landings(function));
    let mut again = true;
    while std::mem::take(&mut again) {
        for (id, block) in function.blocks.iter().filter(|(id, _)| !is_landing[id.index()]) {
            // A handler keeps the parameters that its landing block passes, so that a raise can jump to it.
            let is_handler = predecessors[id].iter().any(|from| is_landing[from.index()]);
            for (index, param) in block.params.iter().enumerate() {
                let arg = |from: &BlockId| match &function.blocks[*from].exit {
                    Exit::Jump(_, args) => substitution.resolve(args[index]),
                    _ => unreachable!("only jumps lead to a block with parameters"),
                };
                let mut others = predecessors[id].iter().map(arg).filter(|arg| *arg != Operand::Var(*param));
                let is_landed = |arg: Operand| {
                    let landing = predecessors[id].iter().map(|from| &function.blocks[*from].params);
                    is_handler && landing.flatten().any(|param| Operand::Var(*param) == arg)
                };
                if !substitution.replaces(*param)
                    && let Some(first) = others.next()
                    && others.all(|other| other == first)
                    && !is_landed(first)
                {
                    substitution.set(*param, first);
                    (again, replaced) = (true, true);
                }
            }
        }
    }
    if replaced {
        substitution.apply(function);
    }
    replaced
}
