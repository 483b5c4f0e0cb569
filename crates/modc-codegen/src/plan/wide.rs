//! Finds the floats that only carry wide integers, which are best held in integer registers.

use modc_low::{Cond, Exit, Function, Op, Operand, Ty};

use super::Graph;

/// By variable: whether wide operations use it or feed it, and no float arithmetic does.
pub fn wide_vars(function: &Function, graph: &Graph) -> Vec<bool> {
    let (mut wide, mut real) = (vec![false; function.vars.len()], vec![false; function.vars.len()]);
    let mark = |marks: &mut [bool], operands: &mut dyn Iterator<Item = Operand>| {
        operands.filter_map(Operand::as_var).for_each(|var| marks[var.index()] = function.vars[var].ty == Ty::Float);
    };
    for block in graph.order.iter().map(|&id| &function.blocks[id]) {
        for stmt in &block.stmts {
            let marks = match stmt.op {
                Op::Wide(_) | Op::IntToWide | Op::WideToInt | Op::Test(Cond::Wide(_)) => &mut wide,
                Op::Float(_) | Op::IntToFloat | Op::FloatToInt | Op::Test(Cond::Float(_)) => &mut real,
                _ => continue,
            };
            mark(marks, &mut stmt.args.iter().copied().chain(stmt.results.iter().map(|&var| var.into())));
        }
        match &block.exit {
            Exit::Branch { cond: Cond::Wide(_), args, .. } => mark(&mut wide, &mut args.iter().copied()),
            Exit::Branch { cond: Cond::Float(_), args, .. } => mark(&mut real, &mut args.iter().copied()),
            Exit::Jump(target, args) => {
                for (arg, param) in args.iter().zip(&function.blocks[*target].params) {
                    wide[param.index()] |= arg.as_var().is_some_and(|arg| wide[arg.index()] && !real[arg.index()]);
                }
            }
            _ => {}
        }
    }
    wide.into_iter().zip(real).map(|(wide, real)| wide && !real).collect()
}
