//! Roughly, how many instructions code takes. The limits of the passes are in this measure.

use modc_abi::service::Service;
use modc_low::{Block, Exit, Function, Op, Stmt};

pub fn function_size(function: &Function) -> usize {
    function.blocks.values().map(block_size).sum()
}

pub fn stmt_size(stmt: &Stmt) -> usize {
    match stmt.op {
        Op::Count(_) | Op::Pass | Op::Service(Service::MayCapture | Service::Poll) => 0,
        Op::Alloc(_) | Op::AllocMutable(_) | Op::NewArray(_) | Op::Call(_) | Op::Service(_) | Op::Foreign(_) => {
            2 + stmt.args.len() / 2
        }
        _ => 1,
    }
}

pub fn block_size(block: &Block) -> usize {
    let exit = match &block.exit {
        Exit::Match { cases, default, .. } => cases.len() + usize::from(default.is_some()) - 1,
        Exit::Branch { .. } | Exit::Raise(_) => 1,
        Exit::TailCall(_, args) => 2 + args.len() / 2,
        Exit::Try { .. } => 3,
        Exit::Return(_) | Exit::Jump(..) | Exit::Unreachable => 0,
    };
    exit + block.stmts.iter().map(stmt_size).sum::<usize>()
}
