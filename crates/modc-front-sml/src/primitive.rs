//! The operations that the Basis Library names with `_prim`.

use modc_ir::{Builder, Op, Prim, Service, Var};

/// How many operands the primitive of this name takes, if there is one.
pub(crate) fn arity(name: &str) -> Option<usize> {
    if name == "identity" { Some(1) } else { find(name).map(Prim::arity) }
}

/// Emits a primitive that [`arity`] knows.
pub(crate) fn emit(builder: &mut Builder, name: &str, operands: &[Var]) -> Var {
    match find(name) {
        Some(prim) => builder.emit(Op::Prim(prim, operands.to_vec())),
        None => operands[0],
    }
}

fn find(name: &str) -> Option<Prim> {
    Service::ALL.iter().find(|service| service.name() == name).map(|service| Prim::Service(*service))
}
