//! Keeps the contents of a reference in a variable, if nothing is done with the reference but to read and write it.
//!
//! ```text
//! r = alloc_mutable ref(0);  store r[0], x;  y = load_mutable r[0]      =>      r = 0;  r = x;  y = r
//! ```
//!
//! [`repair`] then puts the variable back in SSA form.

use modc_low::flow::{BlockLists, predecessors, reverse_postorder};
use modc_low::{Block, BlockId, Exit, Function, Op, Operand, Ty, Var};
use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::graph::tidy;
use crate::edit::Edit;
use crate::repair::{Allowance, repair};

/// The most blocks that are searched for a capture, for all the references of a function together.
const MAX_STEPS: usize = 100_000;

pub fn promote(function: &mut Function) -> bool {
    let Some(cells) = private_cells(function) else { return false };
    // Each access ends a block, and defines a parameter of the next: the cell's own variable now means its contents.
    for id in function.blocks.ids() {
        for index in (0..function.blocks[id].stmts.len()).rev() {
            let stmt = &function.blocks[id].stmts[index];
            let (cell, defined, value) = match (stmt.op, &stmt.args[..]) {
                (Op::AllocMutable(_), [value]) => (stmt.results[0], stmt.results[0], *value),
                (Op::Store(_), [Operand::Var(cell), value]) => (*cell, *cell, *value),
                (Op::LoadMutable(_), [Operand::Var(cell)]) => (*cell, stmt.results[0], stmt.args[0]),
                _ => continue,
            };
            if cells[cell.index()].is_some() {
                let rest = function.split_block(id, index + 1, smallvec![defined]);
                function.blocks[id].stmts.pop();
                function.blocks[id].exit = Exit::Jump(rest, smallvec![value]);
            }
        }
    }
    let promoted: Vec<Var> = function.vars.ids().filter(|var| cells[var.index()].is_some()).collect();
    for var in &promoted {
        (function.vars[*var].ty, function.vars[*var].header) =
            (cells[var.index()].map_or(Ty::Value, |cell| cell.ty), None);
    }
    repair(function, &promoted);
    tidy(function);
    true
}

#[derive(Clone, Copy)]
struct Cell {
    ty: Ty,
    /// Where it is made.
    def_block: BlockId,
}

/// By variable, if there are any.
fn private_cells(function: &Function) -> Option<Vec<Option<Cell>>> {
    let mut cells: Option<Vec<Option<Cell>>> = None;
    for (def_block, block) in function.blocks.iter() {
        for stmt in block.stmts.iter().filter(|stmt| matches!(stmt.op, Op::AllocMutable(_)) && stmt.args.len() == 1) {
            let ty = function.type_of(stmt.args[0]).machine().into();
            let cells = cells.get_or_insert_with(|| vec![None; function.vars.len()]);
            cells[stmt.results[0].index()] = Some(Cell { ty, def_block });
        }
    }
    let (mut cells, handlers) = (cells?, enclosing_handlers(function));
    for (id, block) in function.blocks.iter() {
        let steps = block.stmts.iter().map(|stmt| (Some(stmt), &stmt.args[..])).chain([(None, block.exit.operands())]);
        for (stmt, args) in steps {
            for (position, var) in args.iter().enumerate().filter_map(|(position, arg)| Some((position, arg.as_var()?)))
            {
                let fits = |cell: &Cell, value: Operand| function.type_of(value).machine() == cell.ty.machine();
                cells[var.index()].take_if(|cell| match stmt.filter(|_| position == 0) {
                    Some(stmt) if stmt.op == Op::LoadMutable(0) => !fits(cell, stmt.results[0].into()),
                    // A handler sees variables as they were at its `try`, so it would miss a later write.
                    Some(stmt) if stmt.op == Op::Store(0) => {
                        let handler = handlers[id.index()];
                        !fits(cell, args[1]) || handler.is_some() && handler != handlers[cell.def_block.index()]
                    }
                    _ => true,
                });
            }
        }
    }
    if function.blocks.values().any(Block::may_capture) {
        keep_those_live_at_captures(function, &mut cells);
    }
    let mut allowance = None;
    for (var, cell) in function.vars.ids().zip(&mut cells) {
        cell.take_if(|cell| !allowance.get_or_insert_with(|| Allowance::new(function)).grants(cell.def_block, [var]));
    }
    cells.iter().any(Option::is_some).then_some(cells)
}

/// By block, the landing block of the innermost `try` around it. A block that cannot raise may have no handler of its
/// own, and still lead back to code that has one.
fn enclosing_handlers(function: &Function) -> Vec<Option<BlockId>> {
    let mut handlers: Vec<Option<BlockId>> = function.blocks.values().map(|block| block.handler).collect();
    let handled: Vec<_> = function.blocks.iter().filter_map(|(id, block)| Some((block.handler?, id))).collect();
    if handled.is_empty() {
        return handlers;
    }
    let (order, handled) = (reverse_postorder(function), BlockLists::new(handlers.len(), &handled));
    // By block, where the outermost `try` begins that was found to hold it. Later walks skip to there.
    let (predecessors, mut begins) = (predecessors(function, &order), vec![None; handlers.len()]);
    // Inner ones come first. Each has the blocks on the way from its beginning to those that name it.
    for &start in order.iter().rev() {
        let Exit::Try { landing, .. } = function.blocks[start].exit else { continue };
        let mut work = handled[landing].to_vec();
        while let Some(id) = work.pop() {
            if id == start {
                continue;
            }
            if let Some(inner) = begins[id.index()].replace(start) {
                work.push(inner);
            } else {
                handlers[id.index()].get_or_insert(landing);
                work.extend(&predecessors[id]);
            }
        }
    }
    handlers
}

/// Resuming a continuation restores its variables, but a reference must keep what was written since.
fn keep_those_live_at_captures(function: &Function, cells: &mut [Option<Cell>]) {
    let mut sources = vec![Vec::new(); function.blocks.len()];
    let mut users = vec![Vec::new(); cells.len()];
    for (id, block) in function.blocks.iter() {
        block.exit.targets().chain(block.handler).for_each(|target| sources[target.index()].push(id));
        let args = block.stmts.iter().flat_map(|stmt| &stmt.args).filter_map(|arg| arg.as_var());
        args.for_each(|var| users[var.index()].push(id));
    }
    let mut steps = 0;
    for (cell, mut work) in cells.iter_mut().zip(users) {
        cell.take_if(|cell| {
            let mut seen = FxHashSet::default();
            while let Some(id) = work.pop() {
                steps += 1;
                if steps > MAX_STEPS || function.blocks[id].may_capture() {
                    return true;
                } else if id != cell.def_block {
                    work.extend(sources[id.index()].iter().filter(|source| seen.insert(**source)));
                }
            }
            false
        });
    }
}
