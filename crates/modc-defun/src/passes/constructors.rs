//! Turns recursion under a constructor into a loop (tail recursion modulo cons).
//!
//! ```text
//! map(xs): ... return alloc Cons(y, map(rest))
//! ```
//!
//! allocates the cell first, with a hole, and goes on in a second copy of the function that fills the hole of the
//! last cell with whatever it would return, and then returns the first cell.

use modc_abi::value::Header;
use modc_low::{Block, BlockId, Callee, Exit, Function, FunctionId, Op, Operand, Operands, Stmt, Ty, Vars};
use smallvec::smallvec;

use super::call_graph::CallGraph;
use super::splice::{inline_tail_calls, make_loop};
use crate::compilation::Compilation;
use crate::edit::{Edit, ZERO, operands};
use crate::size::function_size;

/// The function is copied, so it must not be large.
const MAX_SIZE: usize = 400;

/// A block that ends by returning a new object, one field of which is the result of a recursive call.
#[derive(Clone, Copy)]
struct ConstructorReturn {
    block: BlockId,
    call: usize,
    header: Header,
    hole: usize,
}

pub fn loop_constructors(compilation: &mut Compilation) {
    for id in CallGraph::new(&mut compilation.program).order {
        let function = &mut compilation.program.functions[id];
        let Some(sites) = find_sites(function, id) else { continue };
        let filler = filler(function, id, &sites);
        for site in &sites {
            let (cell, mut args) = open_cell(function, site);
            args.extend([cell, cell]);
            function.blocks[site.block].exit = Exit::TailCall(Callee::Direct(id), args);
        }
        let blocks: Vec<_> = sites.iter().map(|site| site.block).collect();
        inline_tail_calls(function, &blocks, &filler, modc_low::Origin::NONE, &mut compilation.program.origins);
        compilation.simplify(id);
    }
}

/// Gives the sites if every recursive call is at one, and all have their hole in the same field. A call that returned
/// twice would fill a hole twice.
fn find_sites(function: &Function, id: FunctionId) -> Option<Vec<ConstructorReturn>> {
    let own_call = Op::Call(Callee::Direct(id));
    let mut sites = Vec::new();
    for (block, body) in function.blocks.iter() {
        for (call, _) in body.stmts.iter().enumerate().filter(|(_, stmt)| stmt.op == own_call) {
            let (header, hole) = hole_after(body, call)?;
            sites.push(ConstructorReturn { block, call, header, hole });
        }
    }
    let hole = sites.first()?.hole;
    let may_capture = function.blocks.values().any(|block| block.may_capture());
    (sites.iter().all(|site| site.hole == hole) && function_size(function) <= MAX_SIZE && !may_capture).then_some(sites)
}

/// What follows the call is moved before it, so it must neither have effects nor see any.
fn hole_after(block: &Block, call: usize) -> Option<(Header, usize)> {
    let (last, between) = block.stmts[call + 1..].split_last()?;
    let (Op::Alloc(header) | Op::AllocMutable(header), [result]) = (last.op, &block.stmts[call].results[..]) else {
        return None;
    };
    let result = Operand::Var(*result);
    let can_move = |stmt: &Stmt| !stmt.op.has_effect() && !stmt.op.reads_mutable() && !stmt.args.contains(&result);
    let hole = last.args.iter().position(|arg| *arg == result).filter(|hole| !header.is_raw(*hole))?;
    let is_returned = block.exit == Exit::Return(operands(&last.results));
    (is_returned && between.iter().all(can_move) && !last.args[hole + 1..].contains(&result)).then_some((header, hole))
}

/// Removes a site's call and leaves its cell with a hole. Gives the cell and the call's arguments.
fn open_cell(function: &mut Function, site: &ConstructorReturn) -> (Operand, Operands) {
    let stmts = &mut function.blocks[site.block].stmts;
    let call = stmts.remove(site.call);
    let cell = stmts.last_mut().expect("the allocation is last");
    (cell.op, cell.args[site.hole]) = (Op::AllocMutable(site.header), ZERO);
    (cell.results[0].into(), call.args)
}

/// The copy that also takes the last cell and the first.
fn filler(function: &Function, id: FunctionId, sites: &[ConstructorReturn]) -> Function {
    let mut filler = Function { calls: Default::default(), ..function.clone() };
    let [last, first] = [(); 2].map(|()| filler.new_var(Ty::Value));
    filler.params.extend([last, first]);
    let fill = |filler: &mut Function, block: BlockId, value: Operand| {
        let (op, args) = (Op::Store(sites[0].hole as u32), smallvec![last.into(), value]);
        filler.blocks[block].stmts.push(Stmt {
            results: Vars::new(),
            op,
            args,
            place: 0,
            origin: modc_low::Origin::NONE,
        });
    };
    for block in filler.blocks.ids() {
        if let Some(site) = sites.iter().find(|site| site.block == block) {
            let (cell, mut args) = open_cell(&mut filler, site);
            fill(&mut filler, block, cell);
            args.extend([cell, first.into()]);
            filler.blocks[block].exit = Exit::TailCall(Callee::Direct(id), args);
            continue;
        }
        match &mut filler.blocks[block].exit {
            Exit::TailCall(Callee::Direct(callee), args) if *callee == id => args.extend(operands(&[last, first])),
            // It was under a constructor, and so was no tail call.
            Exit::TailCall(..) => filler.demote_tail_call(block),
            _ => {}
        }
        if let Exit::Return(results) = &mut filler.blocks[block].exit {
            let value = std::mem::replace(&mut results[0], first.into());
            fill(&mut filler, block, value);
        }
    }
    make_loop(&mut filler, id);
    filler
}
