//! Reads and writes a machine value of 32 bits in its half of a reference's word.
//!
//! Such a value is tagged where unknown code may see it. A generator of random numbers would otherwise have three more
//! operations between one state and the next:
//!
//! ```text
//! w = load_mutable r[0];  x = untag w        =>        x = read_bytes r, 4
//! w = tag x;  store r[0], w                  =>        write_bytes r, 0, TAG;  write_bytes r, 4, x
//! ```

use modc_abi::value::{NARROW_SHIFT, narrow};
use modc_ir::Machine;
use modc_low::{Function, Op, Operand, Stmt, Var};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::compilation::Compilation;
use crate::edit::{Edit, int};

pub fn split_halves(compilation: &mut Compilation) {
    let has_any = |function: &&mut Function| function.blocks.values().flat_map(|it| &it.stmts).any(converts_half);
    compilation.program.functions.values_mut().filter(has_any).for_each(split_in);
}

fn converts_half(stmt: &Stmt) -> bool {
    matches!(stmt.op, Op::Tag(ty) | Op::Untag(ty) if ty.bits() == 32)
}

fn split_in(function: &mut Function) {
    let uses = function.use_counts();
    for block in function.blocks.values_mut() {
        // Each conversion, by the tagged word that it alone makes or reads.
        let word = |stmt: &Stmt| if let Op::Tag(_) = stmt.op { Some(stmt.results[0]) } else { stmt.args[0].as_var() };
        let conversions = block.stmts.iter().filter(|stmt| converts_half(stmt));
        let conversions = conversions.filter_map(|stmt| Some((word(stmt).filter(|it| uses[it.index()] == 1)?, stmt)));
        let mut conversions: FxHashMap<Var, Stmt> = conversions.map(|(word, stmt)| (word, stmt.clone())).collect();
        let (mut stmts, mut replaced) = (Vec::with_capacity(block.stmts.len()), Vec::new());
        for stmt in std::mem::take(&mut block.stmts) {
            let upper = int(i64::from(NARROW_SHIFT / 8));
            let word = match stmt.op {
                Op::LoadMutable(0) => Some(stmt.results[0]),
                Op::Store(0) => stmt.args[1].as_var(),
                _ => None,
            };
            match (stmt.op, word.and_then(|word| conversions.remove(&word))) {
                (Op::LoadMutable(_), Some(Stmt { op: Op::Untag(ty), results, .. })) => {
                    replaced.push((Op::Untag(ty), results[0]));
                    stmts.push(Stmt { results, op: Op::ReadBytes(ty), args: smallvec![stmt.args[0], upper], ..stmt });
                }
                (Op::Store(_), Some(Stmt { op: Op::Tag(ty), results, args, .. })) => {
                    replaced.push((Op::Tag(ty), results[0]));
                    let (cell, tag) = (stmt.args[0], Operand::Machine(Machine::I32, narrow(4, 0) as u64));
                    let args = [(Machine::I32, smallvec![cell, int(0), tag]), (ty, smallvec![cell, upper, args[0]])];
                    stmts.extend(args.map(|(ty, args)| Stmt { op: Op::WriteBytes(ty), args, ..stmt.clone() }));
                }
                _ => stmts.push(stmt),
            }
        }
        let replaced: FxHashMap<Var, Op> = replaced.into_iter().map(|(op, result)| (result, op)).collect();
        stmts.retain(|stmt| stmt.results.first().and_then(|result| replaced.get(result)) != Some(&stmt.op));
        block.stmts = stmts;
    }
}
