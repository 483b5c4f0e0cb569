//! What `_import`, `_address` and `_symbol` stand for.

mod crossing;

use std::sync::Arc;

use modc_ir::{Builder, CType, Foreign, Op, Prim, Reach, Shape, Var};
use serde::{Deserialize, Serialize};

pub(crate) use crossing::{Crossing, Hidden, Scalar};

use crate::env::Passing;

/// A function that reaches into C. Like a primitive, it is expanded wherever it is named.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Import {
    /// An indirect one is curried, and takes the function's address first.
    Call { function: Foreign, params: Arc<[Crossing]>, result: Option<Scalar> },
    /// From an address to the getter and the setter of what is there.
    Variable(Scalar),
}

fn prim(b: &mut Builder, prim: Prim, operands: impl Into<Vec<Var>>) -> Var {
    b.emit(Op::Prim(prim, operands.into()))
}

impl Import {
    /// Without a name the call is indirect. `None` if the name is not valid.
    pub fn call(name: Option<&str>, params: Vec<Crossing>, result: Option<Scalar>, is_pure: bool) -> Option<Import> {
        let (from, to) = (params.iter().map(|it| it.c_type()).collect(), result.map_or(CType::Void, Scalar::c_type));
        let function = match name {
            Some(name) => Foreign::new(name, from, to, is_pure)?,
            None => Foreign::indirect(from, to, is_pure)?,
        };
        Some(Import::Call { function, params: params.into(), result })
    }

    /// From `()` to a symbol's address.
    pub fn address(name: &str, defines: bool) -> Option<Import> {
        let function = Foreign::address(name, defines)?;
        Some(Import::Call { function, params: [].into(), result: Some(Scalar::POINTER) })
    }

    pub fn name(&self) -> &'static str {
        match self {
            Import::Call { function, .. } if function.reach() == Reach::Indirect => "indirect",
            Import::Call { function, .. } => function.name(),
            Import::Variable(_) => "symbol",
        }
    }

    pub fn passing(&self) -> Vec<Passing> {
        let Import::Call { function, params, .. } = self else { return vec![Passing::Whole] };
        let arguments = if params.len() == 1 { Passing::Whole } else { Passing::Fields(params.len() as u32) };
        (function.reach() == Reach::Indirect).then_some(Passing::Whole).into_iter().chain([arguments]).collect()
    }

    pub fn emit(&self, b: &mut Builder, operands: &[Var]) -> Var {
        let (function, params, result) = match self {
            Import::Call { function, params, result } => (*function, params, result),
            Import::Variable(ty) => return accessors(b, *ty, operands[0]),
        };
        let (address, operands) = operands.split_at(operands.len() - params.len());
        let passed: Vec<Var> = params.iter().zip(operands).map(|(param, &operand)| param.pass(b, operand)).collect();
        let returned = prim(b, Prim::Foreign(function), [address, &passed].concat());
        if !function.is_pure() {
            for ((param, &operand), passed) in params.iter().zip(operands).zip(passed) {
                param.restore(b, operand, passed);
            }
        }
        result.map_or(returned, |ty| ty.receive(b, returned))
    }
}

fn accessors(b: &mut Builder, ty: Scalar, address: Var) -> Var {
    let address = Scalar::POINTER.pass(b, address);
    let (getter, _) = b.begin_lambda(Some("get"), 1);
    let stored = prim(b, Prim::ReadMemory(ty.machine()), [address]);
    let value = ty.receive(b, stored);
    b.end(value);
    let (setter, params) = b.begin_lambda(Some("set"), 1);
    let value = ty.pass(b, params[0]);
    let unit = prim(b, Prim::WriteMemory(ty.machine()), [address, value]);
    b.end(unit);
    b.emit(Op::Make(Shape::Tuple(2), vec![getter, setter]))
}
