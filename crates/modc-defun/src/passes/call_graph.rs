//! Who calls whom.

use modc_low::{Block, Function, FunctionId, Linkage, Operand, Program, Static};

use crate::edit::Edit;

pub struct CallGraph {
    /// The functions that can run and have bodies, each after those that it calls, but for recursion.
    pub order: Vec<FunctionId>,
    /// By function, whether unseen code may call it, so that its signature must stay.
    pub is_fixed: Vec<bool>,
}

impl CallGraph {
    /// Also empties the functions that cannot run, so that no pass has to keep them valid.
    pub fn new(program: &mut Program) -> CallGraph {
        let count = program.functions.len();
        let mut is_fixed: Vec<bool> = program.functions.values().map(|f| f.symbol.linkage != Linkage::Local).collect();
        let mut fix = |operand: Operand| {
            if let Operand::Code(function) = operand {
                is_fixed[function.index()] = true;
            }
        };
        for item in program.statics.values() {
            if let Static::Object(_, fields) = item {
                fields.first().copied().into_iter().for_each(&mut fix);
            }
        }
        program.functions.values().for_each(|function| function.each_operand(&mut fix));

        let (mut order, mut seen) = (Vec::new(), vec![false; count]);
        let roots = program.functions.ids().rev().filter(|id| is_fixed[id.index()]);
        let mut stack: Vec<(FunctionId, bool)> = roots.map(|id| (id, false)).collect();
        while let Some((id, is_done)) = stack.pop() {
            if is_done {
                order.push(id);
            } else if !std::mem::replace(&mut seen[id.index()], true) && !program.functions[id].blocks.is_empty() {
                stack.push((id, true));
                program.functions[id].each_call(|callee, _, _| stack.push((callee, false)));
            }
        }
        program.functions.ids().filter(|id| !seen[id.index()]).for_each(|id| discard(&mut program.functions[id]));
        CallGraph { order, is_fixed }
    }

    /// [`CallGraph::order`] in layers. Each function is in a later one than those that it calls, but for recursion.
    pub fn layers(&self, program: &Program) -> Vec<Vec<FunctionId>> {
        let mut heights = vec![0; program.functions.len()];
        let mut layers: Vec<Vec<FunctionId>> = Vec::new();
        for &id in &self.order {
            let mut below = 0;
            program.functions[id].each_call(|callee, _, _| below = below.max(heights[callee.index()]));
            heights[id.index()] = below + 1;
            layers.resize_with(layers.len().max(below + 1), Vec::new);
            layers[below].push(id);
        }
        layers
    }

    /// The functions whose every call is in sight.
    pub fn private(&self) -> impl Iterator<Item = FunctionId> + '_ {
        self.order.iter().copied().filter(|id| !self.is_fixed[id.index()])
    }
}

/// Empties a function that nothing calls.
pub fn discard(function: &mut Function) {
    if function.blocks.len() != 1 || function.blocks[Function::ENTRY] != Block::default() {
        function.blocks = std::iter::once(Block::default()).collect();
    }
}

/// Whether a function calls itself other than by tail calls.
pub fn is_deeply_recursive(program: &Program, id: FunctionId) -> bool {
    program.functions[id].blocks.values().flat_map(|block| &block.stmts).any(|stmt| stmt.op.direct_callee() == Some(id))
}
