//! Checks the rule on which `frame` relies: no integer or pointer is live across a call of compiled code.
//!
//! Machine code cannot settle that alone. Cranelift makes a zero as `xor r, r`, and the register allocator may first
//! copy or spill the undefined `r`, which then seems to be live from far above. So where `coalesce` sees such a
//! register, which is rare, this asks Cranelift's IR.

use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, Inst, Value, ValueDef};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashSet;

pub fn has_unsaved_value(function: &Function) -> bool {
    let (dfg, layout, cfg) = (&function.dfg, &function.layout, ControlFlowGraph::with_function(function));
    let is_call = |inst| dfg.call_signature(inst).is_some_and(|it| dfg.signatures[it].call_conv == CallConv::Tail);
    let mut pending: Vec<(Value, Block, Option<Inst>)> = Vec::new();
    for (block, inst) in layout.blocks().flat_map(|block| layout.block_insts(block).map(move |inst| (block, inst))) {
        let used = dfg.inst_values(inst).map(|value| dfg.resolve_aliases(value));
        let used = used.filter(|value| dfg.value_type(*value).is_int());
        pending.extend(used.map(|value| (value, block, layout.prev_inst(inst))));
    }
    // Each use is followed back to its definition.
    let mut seen = FxHashSet::default();
    while let Some((value, block, above)) = pending.pop() {
        match (dfg.value_def(value), above) {
            _ if !seen.insert((value, block, above)) => {}
            (ValueDef::Result(definition, _), Some(inst)) if definition == inst => {}
            (ValueDef::Param(definition, _), None) if definition == block => {}
            (_, Some(inst)) if is_call(inst) => return true,
            (_, Some(inst)) => pending.push((value, block, layout.prev_inst(inst))),
            (_, None) => pending.extend(cfg.pred_iter(block).map(|from| (value, from.block, Some(from.inst)))),
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::cursor::{Cursor, FuncCursor};
    use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, types};

    use super::*;

    /// Calls its parameter, and in a later block returns that parameter or the call's result.
    fn caller(call_conv: CallConv, returns_parameter: bool) -> Function {
        let mut function = Function::new();
        let callee = function.import_signature(Signature {
            params: Vec::new(),
            returns: vec![AbiParam::new(types::I64)],
            call_conv,
        });
        let [entry, later] = [(); 2].map(|()| function.dfg.make_block());
        let code = function.dfg.append_block_param(entry, types::I64);
        let mut cursor = FuncCursor::new(&mut function);
        cursor.insert_block(entry);
        let call = cursor.ins().call_indirect(callee, code, &[]);
        let result = if returns_parameter { code } else { cursor.func.dfg.first_result(call) };
        cursor.ins().jump(later, &[]);
        cursor.insert_block(later);
        cursor.ins().return_(&[result]);
        function
    }

    #[test]
    fn only_a_value_that_outlives_a_call_of_compiled_code_is_unsaved() {
        assert!(has_unsaved_value(&caller(CallConv::Tail, true)));
        assert!(!has_unsaved_value(&caller(CallConv::Tail, false)));
        assert!(!has_unsaved_value(&caller(CallConv::SystemV, true)));
    }
}
