//! What `_import`, `_export`, `_address` and `_symbol` stand for.

mod crossing;

use std::sync::Arc;

use modc_ir::{Builder, CType, Export, Foreign, Op, Prim, Reach, Shape, Var};
use serde::{Deserialize, Serialize};

pub(crate) use crossing::{Crossing, Hidden, Scalar};

use crate::env::Passing;

/// A function that reaches into C. Like a primitive, it is expanded wherever it is named.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Import {
    /// An indirect one is curried, and takes the function's address first.
    Call { function: Foreign, params: Arc<[Crossing]>, result: Option<Scalar>, is_reentrant: bool },
    /// From the address that `definition` gives, to what sets the function that C calls.
    Export { definition: Foreign, params: Arc<[Scalar]>, result: Option<Crossing> },
    /// From an address to the getter and the setter of what is there.
    Variable(Scalar),
}

fn prim(b: &mut Builder, prim: Prim, operands: impl Into<Vec<Var>>) -> Var {
    b.emit(Op::Prim(prim, operands.into()))
}

impl Import {
    /// Without a name the call is indirect. `None` if the name is not valid.
    pub fn call(
        name: Option<&str>,
        params: Vec<Crossing>,
        result: Option<Scalar>,
        is_pure: bool,
        is_reentrant: bool,
    ) -> Option<Import> {
        let (from, to) = (params.iter().map(|it| it.c_type()).collect(), result.map_or(CType::Void, Scalar::c_type));
        let function = match name {
            Some(name) => Foreign::new(name, from, to, is_pure)?,
            None => Foreign::indirect(from, to, is_pure)?,
        };
        Some(Import::Call { function, params: params.into(), result, is_reentrant })
    }

    /// From `()` to the address of a symbol that is found or defined.
    pub fn address(function: Foreign) -> Import {
        Import::Call { function, params: [].into(), result: Some(Scalar::POINTER), is_reentrant: false }
    }

    /// Defines a variable for C. `None` if the name is not valid, as in the next.
    pub fn allocated(name: &str, ty: Scalar, is_public: bool) -> Option<Import> {
        Foreign::define(Export { name: name.into(), is_public, params: None, result: ty.c_type() }).map(Import::address)
    }

    /// An [`Import::Export`], and what gives its address.
    pub fn export(name: &str, params: Vec<Scalar>, result: Option<Crossing>, is_public: bool) -> Option<[Import; 2]> {
        let to = result.map_or(CType::Void, Crossing::c_type);
        let from = Some(params.iter().map(|it| it.c_type()).collect());
        let definition = Foreign::define(Export { name: name.into(), is_public, params: from, result: to })?;
        Some([Import::Export { definition, params: params.into(), result }, Import::address(definition)])
    }

    pub fn name(&self) -> &'static str {
        match self {
            Import::Call { function, .. } if function.reach() == Reach::Indirect => "indirect",
            Import::Call { function, .. } => function.name(),
            Import::Export { .. } => "export",
            Import::Variable(_) => "symbol",
        }
    }

    pub fn passing(&self) -> Vec<Passing> {
        let Import::Call { function, params, .. } = self else { return vec![Passing::Whole] };
        let arguments = if params.len() == 1 { Passing::Whole } else { Passing::Fields(params.len() as u32) };
        (function.reach() == Reach::Indirect).then_some(Passing::Whole).into_iter().chain([arguments]).collect()
    }

    pub fn emit(&self, b: &mut Builder, operands: &[Var]) -> Var {
        let (function, params, result, is_reentrant) = match self {
            Import::Call { function, params, result, is_reentrant } => (*function, params, result, *is_reentrant),
            Import::Export { definition, params, result } => {
                return exporter(b, definition.export().expect("it defines one"), params, *result, operands[0]);
            }
            Import::Variable(ty) => return accessors(b, *ty, operands[0]),
        };
        let (address, operands) = operands.split_at(operands.len() - params.len());
        let passed: Vec<Var> = params.iter().zip(operands).map(|(param, &operand)| param.pass(b, operand)).collect();
        let all = [address, &passed].concat();
        let returned =
            if is_reentrant { b.call_reentrant(function, &all) } else { prim(b, Prim::Foreign(function), all) };
        if !function.is_pure() {
            for ((param, &operand), passed) in params.iter().zip(operands).zip(passed) {
                param.restore(b, operand, passed);
            }
        }
        result.map_or(returned, |ty| ty.receive(b, returned))
    }
}

/// The function that takes one of Standard ML's, and has C's calls of `export` run it.
fn exporter(b: &mut Builder, export: &Export, params: &[Scalar], result: Option<Crossing>, address: Var) -> Var {
    let address = Scalar::POINTER.pass(b, address);
    let (exporter, function) = b.begin_lambda(Some("export"), 1);
    let unit = b.set_export(export, address, |b, args| {
        let args: Vec<Var> = params.iter().zip(args).map(|(param, &arg)| param.receive(b, arg)).collect();
        let argument = match args[..] {
            [] => b.unit(),
            [only] => only,
            _ => b.emit(Op::Make(Shape::Tuple(args.len() as u32), args)),
        };
        let returned = b.emit(Op::Apply(function[0], vec![argument]));
        result.map_or(returned, |ty| ty.pass(b, returned))
    });
    b.end(unit);
    exporter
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
