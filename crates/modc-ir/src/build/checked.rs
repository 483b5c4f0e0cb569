//! Primitive operations with the checks that make them safe in untyped code.

use modc_abi::service::Type;

use crate::{Builder, Kind, Op, Prim, Var};

impl Builder {
    /// Emits an operation after the checks of its operands' kinds, from left to right.
    pub fn emit_checked(&mut self, prim: Prim, operands: &[Var]) -> Var {
        let operands = operands.iter().enumerate().map(|(index, &operand)| match trusted(prim, index) {
            Some(kind) => self.emit(Op::Prim(Prim::Expect(kind), vec![operand])),
            None => operand,
        });
        let operands = operands.collect();
        self.emit(Op::Prim(prim, operands))
    }
}

/// The kind that an operation takes an operand to have, without looking.
fn trusted(prim: Prim, operand: usize) -> Option<Kind> {
    use Prim::*;
    match (prim, operand) {
        _ if let Some(ty) = prim.machine_operand(operand) => Some(Kind::Machine(ty)),
        (Modulo | Bit(_) | FromInt(_), _) | (ArrayMake, 0) | (ArrayGet | ArraySet | StringGet, 1) => Some(Kind::Int),
        (Not, _) => Some(Kind::Bool),
        (RefGet | RefSet, 0) => Some(Kind::Ref),
        (ArrayLength | ArrayGet | ArraySet, 0) => Some(Kind::Array),
        (StringLength | StringGet, 0) => Some(Kind::String),
        (Foreign(function), _) => function.params()[operand].kind(),
        (Service(service), _) => match service.params()[operand] {
            Type::Int => Some(Kind::Int),
            Type::Float => Some(Kind::FLOAT),
            Type::Bool => Some(Kind::Bool),
            Type::String => Some(Kind::String),
            _ => None,
        },
        _ => None,
    }
}
