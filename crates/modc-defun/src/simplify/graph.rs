//! Tidies a function's graph: removes dead edges, empty blocks and idle handlers, and joins straight lines.

use modc_ir::Id;
use modc_low::flow::{predecessors, reverse_postorder};
use modc_low::{Block, BlockId, Exit, Function, Operand, Operands, Var};

use crate::edit::{Edit, Substitution};

/// Leaves the blocks in reverse postorder, all reachable. Gives whether more than their order changed.
pub fn tidy(function: &mut Function) -> bool {
    renumber_blocks(function);
    tidy_ordered(function)
}

/// [`tidy`], if no edge has changed since the last time.
pub fn tidy_ordered(function: &mut Function) -> bool {
    if function.blocks.len() == 1 {
        return false;
    }
    let mut changed = settle_handlers(function) | skip_empty_blocks(function);
    let order = if changed { reverse_postorder(function) } else { function.blocks.ids().collect() };
    changed |= join_lines(function, &order);
    if changed {
        renumber_blocks(function);
    }
    changed
}

fn renumber_blocks(function: &mut Function) {
    if function.blocks.len() == 1 {
        return;
    }
    let order = reverse_postorder(function);
    if order.len() == function.blocks.len() && order.iter().enumerate().all(|(index, id)| id.index() == index) {
        return;
    }
    let mut new = vec![Function::ENTRY; function.blocks.len()];
    order.iter().enumerate().for_each(|(index, old)| new[old.index()] = BlockId::new(index));
    let blocks = order.iter().map(|old| {
        let mut block = std::mem::take(&mut function.blocks[*old]);
        block.exit.targets_mut().chain(&mut block.handler).for_each(|target| *target = new[target.index()]);
        block
    });
    function.blocks = blocks.collect();
}

/// Drops the variables that nothing defines, and numbers the rest in order, so that equal code is equal.
pub fn renumber_vars(function: &mut Function) {
    let mut new = vec![Id::new(0); function.vars.len()];
    let mut vars = Vec::with_capacity(function.vars.len());
    let mut define = |var: &mut Var| {
        new[var.index()] = Id::new(vars.len());
        vars.push(function.vars[*var].clone());
        *var = new[var.index()];
    };
    function.params.iter_mut().for_each(&mut define);
    for block in function.blocks.values_mut() {
        block.params.iter_mut().chain(block.stmts.iter_mut().flat_map(|stmt| &mut stmt.results)).for_each(&mut define);
    }
    function.vars = vars.into_iter().collect();
    function.each_operand_mut(|operand| {
        *operand = operand.as_var().map_or(*operand, |var| new[var.index()].into());
    });
}

/// What a block without statements does with these arguments, if it only jumps or returns.
fn forwarded(block: &Block, args: &[Operand]) -> Option<Exit> {
    let pass = |operands: &Operands| -> Operands {
        let param = |operand: &Operand| block.params.iter().position(|param| Operand::Var(*param) == *operand);
        operands.iter().map(|operand| param(operand).map_or(*operand, |index| args[index])).collect()
    };
    match &block.exit {
        _ if !block.stmts.is_empty() || block.params.len() > 32 => None,
        Exit::Jump(target, operands) => Some(Exit::Jump(*target, pass(operands))),
        Exit::Return(operands) => Some(Exit::Return(pass(operands))),
        Exit::Unreachable => Some(Exit::Unreachable),
        _ => None,
    }
}

/// A raise under a handler becomes a jump, and a `try` in which nothing else can raise goes.
fn settle_handlers(function: &mut Function) -> bool {
    if !function.blocks.values().any(|block| matches!(block.exit, Exit::Try { .. })) {
        return false;
    }
    let mut changed = false;
    let mut shares: Option<Vec<bool>> = None;
    let mut is_needed = vec![false; function.blocks.len()];
    for id in function.blocks.ids() {
        let Some(landing) = function.blocks[id].handler else { continue };
        if let Exit::Raise(args) = &function.blocks[id].exit
            && let Some(jump @ Exit::Jump(..)) = forwarded(&function.blocks[landing], args)
            && !shares.get_or_insert_with(|| shares_params(function))[landing.index()]
        {
            function.blocks[id].exit = jump;
            changed = true;
        }
        is_needed[landing.index()] |= function.blocks[id].may_raise();
    }
    let mut replacement: Vec<Option<BlockId>> = function.blocks.ids().map(Some).collect();
    for block in function.blocks.values_mut() {
        block.handler = block.handler.and_then(|landing| replacement[landing.index()]);
        if let Exit::Try { body, landing } = block.exit
            && !is_needed[landing.index()]
        {
            replacement[landing.index()] = block.handler;
            block.exit = Exit::Jump(body, Operands::new());
            changed = true;
        }
    }
    changed
}

pub fn landings(function: &Function) -> Vec<bool> {
    let mut is_landing = vec![false; function.blocks.len()];
    for block in function.blocks.values() {
        if let Exit::Try { landing, .. } = block.exit {
            is_landing[landing.index()] = true;
        }
    }
    is_landing
}

/// By block without statements, whether another block reads one of its parameters.
fn shares_params(function: &Function) -> Vec<bool> {
    let mut shares = vec![false; function.blocks.len()];
    if !function.blocks.values().any(|block| block.stmts.is_empty() && !block.params.is_empty()) {
        return shares;
    }
    let mut def_block = vec![None; function.vars.len()];
    for (id, block) in function.blocks.iter() {
        block.params.iter().for_each(|param| def_block[param.index()] = Some(id));
    }
    for (id, block) in function.blocks.iter() {
        let operands = block.stmts.iter().flat_map(|stmt| &stmt.args).chain(block.exit.operands());
        for def_block in operands.filter_map(|operand| def_block[operand.as_var()?.index()]) {
            shares[def_block.index()] |= def_block != id;
        }
    }
    shares
}

fn skip_empty_blocks(function: &mut Function) -> bool {
    let (shares, is_landing) = (shares_params(function), landings(function));
    let mut changed = false;
    for id in function.blocks.ids().rev() {
        let block = &function.blocks[id];
        let empty = |target: BlockId| forwarded(&function.blocks[target], &[]);
        let is_dead = |target: BlockId| empty(target) == Some(Exit::Unreachable);
        let jump = |target: BlockId| Some(Exit::Jump(target, Operands::new()));
        let simpler = match &block.exit {
            // The start of a slow path stays, so that what follows is joined to it.
            Exit::Jump(target, _) if function.blocks[*target].cold && !block.cold => None,
            Exit::Jump(target, args) if *target > id && !shares[target.index()] => {
                forwarded(&function.blocks[*target], args).filter(|exit| {
                    !matches!(exit, Exit::Return(_)) || block.handler.is_none() && !is_landing[id.index()]
                })
            }
            Exit::Branch { yes, no, .. } if is_dead(*yes) => jump(*no),
            Exit::Branch { yes, no, .. }
                if is_dead(*no) || empty(*yes).is_some_and(|exit| Some(exit) == empty(*no)) =>
            {
                jump(*yes)
            }
            Exit::Match { value, cases, default } => {
                let mut live = block.exit.targets().filter(|target| !is_dead(*target));
                match live.next() {
                    None => Some(Exit::Unreachable),
                    Some(first)
                        if live.all(|other| {
                            other == first || empty(first).is_some_and(|exit| Some(exit) == empty(other))
                        }) =>
                    {
                        jump(first)
                    }
                    Some(_) if block.exit.targets().any(is_dead) => {
                        let cases = cases.iter().copied().filter(|(_, target)| !is_dead(*target)).collect();
                        Some(Exit::Match { value: *value, cases, default: default.filter(|target| !is_dead(*target)) })
                    }
                    Some(_) => None,
                }
            }
            _ => None,
        };
        if let Some(exit) = simpler {
            function.blocks[id].exit = exit;
            changed = true;
        }
    }
    changed
}

/// Appends each block to the only one that jumps to it.
fn join_lines(function: &mut Function, order: &[BlockId]) -> bool {
    let (predecessors, is_landing) = (predecessors(function, order), landings(function));
    let mut substitution = Substitution::new(function);
    let mut changed = false;
    for &id in order.iter().filter(|id| !is_landing[id.index()]) {
        let mut raises = function.blocks[id].may_raise();
        while let Exit::Jump(target, _) = function.blocks[id].exit
            && predecessors[target].len() == 1
            && (!raises || function.blocks[id].handler == function.blocks[target].handler)
        {
            let next = std::mem::take(&mut function.blocks[target]);
            raises |= next.may_raise();
            let block = &mut function.blocks[id];
            let jump = std::mem::replace(&mut block.exit, next.exit);
            next.params.iter().zip(jump.operands()).for_each(|(param, arg)| substitution.set(*param, *arg));
            if block.stmts.is_empty() {
                block.stmts = next.stmts;
                // An arm that only leads to a slow path is one.
                block.cold |= next.cold && predecessors[id].len() == 1;
            } else {
                block.stmts.extend(next.stmts);
            }
            block.handler = next.handler;
            block.exit_origin = next.exit_origin.or(block.exit_origin);
            changed = true;
        }
    }
    if changed {
        substitution.apply(function);
    }
    changed
}
