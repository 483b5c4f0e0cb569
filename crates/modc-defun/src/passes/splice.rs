//! Copies one function's body into another, and turns a function's tail calls of itself into a loop.

use modc_low::{
    Block, BlockId, Callee, Derivation, Exit, Function, FunctionId, Op, Operand, Operands, Origin, OriginId, Origins,
    Stmt, Var, Vars,
};
use rustc_hash::FxHashMap;

use crate::edit::{Edit, operands};

/// Replaces the call at `index` in a block by the callee's body.
pub fn inline_call(caller: &mut Function, block: BlockId, index: usize, callee: &Function, origins: &mut Origins) {
    let results = caller.blocks[block].stmts[index].results.clone();
    let rest = caller.split_block(block, index + 1, results);
    let call = caller.blocks[block].stmts.pop().expect("the call is there");
    let entry = copy_body(caller, callee, Some(rest), call.origin, origins);
    caller.blocks[block].exit_origin = call.origin;
    caller.blocks[block].exit = Exit::Jump(entry, call.args);
}

/// Replaces every tail call that `blocks` end in by a jump to one copy of the callee's body. That counts as inlined
/// at `call`.
pub fn inline_tail_calls(
    caller: &mut Function,
    blocks: &[BlockId],
    callee: &Function,
    call: Origin,
    origins: &mut Origins,
) {
    let entry = copy_body(caller, callee, None, call, origins);
    for block in blocks {
        let args = caller.blocks[*block].exit.operands().into();
        caller.blocks[*block].exit = Exit::Jump(entry, args);
    }
}

/// The origin of the tail calls that `blocks` end in. No line is right for several, so they get their function's.
pub fn origin_of_tail_calls(caller: &Function, blocks: &[BlockId], origins: &mut Origins) -> Origin {
    let first = caller.blocks[blocks[0]].exit_origin;
    match first.id() {
        Some(id) if blocks.iter().any(|block| !caller.blocks[*block].exit_origin.is(first)) => {
            origins.start_of(id).into()
        }
        _ => first,
    }
}

/// Gives the copy's entry, which takes the callee's parameters. The copy returns by jumping to `rest`, if given.
fn copy_body(
    caller: &mut Function,
    callee: &Function,
    rest: Option<BlockId>,
    call: Origin,
    origins: &mut Origins,
) -> BlockId {
    let mut copies = FxHashMap::default();
    let mut inlined = |code: OriginId| match call.id() {
        Some(call) => *copies.entry(code).or_insert_with(|| origins.add(Derivation::Inlined { code, call })),
        None => code,
    };
    let (first_var, first_block) = (caller.vars.len(), caller.blocks.len());
    let var = |var: &Var| Var::new(first_var + var.index());
    let shift = |block: &mut BlockId| *block = BlockId::new(first_block + block.index());
    callee.vars.values().for_each(|info| _ = caller.vars.push(info.clone()));
    caller.calls += callee.calls;
    for old in callee.blocks.values() {
        let mut block = old.clone();
        let defined = block.stmts.iter_mut().flat_map(|stmt| &mut stmt.results).chain(&mut block.params);
        defined.for_each(|defined| *defined = var(defined));
        for operand in block.stmts.iter_mut().flat_map(|stmt| &mut stmt.args).chain(block.exit.operands_mut()) {
            match operand {
                Operand::Var(old) => *old = var(old),
                Operand::Place(id) => *id = inlined(*id),
                _ => {}
            }
        }
        block.exit.targets_mut().chain(&mut block.handler).for_each(shift);
        for origin in block.origins_mut().filter(|origin| !origin.is_none()) {
            *origin = origin.id().map_or(call, |id| inlined(id).into());
        }
        if let Exit::TailCall(..) = block.exit {
            block.exit_origin = block.exit_origin.or(call);
        }
        if let Some(rest) = rest {
            block.handler = block.handler.or(caller.blocks[rest].handler);
            return_to(caller, &mut block, rest);
        }
        caller.blocks.push(block);
    }
    let entry = BlockId::new(first_block);
    caller.blocks[entry].params = callee.params.iter().map(var).collect();
    entry
}

fn return_to(caller: &mut Function, block: &mut Block, rest: BlockId) {
    block.exit = match std::mem::take(&mut block.exit) {
        Exit::Return(args) => Exit::Jump(rest, args),
        Exit::TailCall(callee, args) => {
            let results: Vars =
                caller.blocks[rest].params.clone().into_iter().map(|var| caller.copy_var(var)).collect();
            let jump = Exit::Jump(rest, operands(&results));
            block.stmts.push(Stmt { results, op: Op::Call(callee), args, place: 0, origin: block.exit_origin });
            jump
        }
        exit => exit,
    };
}

pub fn tail_calls_of(function: &Function, callee: FunctionId) -> Vec<BlockId> {
    let calls = |block: &Block| matches!(block.exit, Exit::TailCall(Callee::Direct(id), _) if id == callee);
    function.blocks.iter().filter(|(_, block)| calls(block)).map(|(id, _)| id).collect()
}

/// Gives whether the function had any tail calls of itself.
pub fn make_loop(function: &mut Function, id: FunctionId) -> bool {
    if tail_calls_of(function, id).is_empty() {
        return false;
    }
    let params = std::mem::take(&mut function.params);
    function.params = params.iter().map(|param| function.copy_var(*param)).collect();
    let header = function.split_block(Function::ENTRY, 0, params.into());
    function.blocks[Function::ENTRY].exit = Exit::Jump(header, operands(&function.params));
    for block in tail_calls_of(function, id) {
        let args: Operands = function.blocks[block].exit.operands().into();
        function.blocks[block].exit = Exit::Jump(header, args);
    }
    true
}
