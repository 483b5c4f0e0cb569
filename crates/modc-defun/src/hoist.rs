//! What still holds of a load that is moved up to where its object is defined.
//!
//! The variable that a load defines is typed for the path that the load is on. In a copy of a polymorphic function that
//! serves several types, one arm of a dispatch may read a field as an integer and another as a string:
//!
//! ```text
//! match f { next => n: scalar = load p.0; ...    greet => s = load p.0; ... }
//! ```
//!
//! Above the match, `n` would hide a string from the collector. So only a load that is sure to run keeps its type.

use modc_low::{BlockId, Exit, Function, Op, Stmt, Var, VarInfo};

/// The object, the field and the result of each load that runs whenever `block` is entered. The function is tidy.
pub fn sure_loads(function: &Function, block: BlockId) -> impl Iterator<Item = (Var, u32, &VarInfo)> {
    let next = |id: &BlockId| match function.blocks[*id].exit {
        Exit::Jump(target, _) if target > *id => Some(target),
        _ => None,
    };
    let stmts = std::iter::successors(Some(block), next).flat_map(|id| &function.blocks[id].stmts);
    stmts.take_while(|stmt| !stmt.op.may_raise()).filter_map(|Stmt { results, op, args, .. }| {
        let Op::Load(field) = op else { return None };
        Some((args[0].as_var()?, *field, &function.vars[results[0]]))
    })
}

/// What is true on every path of the result of a load that may not run.
pub fn on_any_path(loaded: &VarInfo) -> VarInfo {
    VarInfo { ty: loaded.ty.machine().into(), header: None, name: loaded.name.clone() }
}
