//! What `_import`, `_export`, `_address` and `_symbol` stand for.

mod c_type;
mod crossing;

use std::sync::Arc;

use modc_plugin::{Builder, CType, Foreign, Var};
use serde::{Deserialize, Serialize};

use crate::env::Passing;
pub(crate) use c_type::{Crossing, Hidden, Scalar};
pub(crate) use crossing::{from_int, to_int};

/// A function that reaches into C. Like a primitive, it is expanded wherever it is named.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Import {
    /// An indirect one is curried, and takes the function's address first.
    Call { function: Foreign, params: Arc<[Crossing]>, result: Option<Scalar>, is_indirect: bool },
    /// From the address that `definition` gives, to what sets the function that C calls.
    Export { definition: Foreign, params: Arc<[Scalar]>, result: Option<Crossing> },
    /// From an address to the getter and the setter of what is there.
    Variable(Scalar),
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
        let from: Vec<CType> = params.iter().map(|it| it.c_type()).collect();
        let to = result.map_or(CType::Void, Scalar::c_type);
        let function =
            name.map_or_else(|| Foreign::indirect(&from, to), |name| Foreign::function(name, &from, to)).ok()?;
        let function = if is_pure { function.pure() } else { function };
        let function = if is_reentrant { function.reentrant() } else { function };
        Some(Import::Call { function, params: params.into(), result, is_indirect: name.is_none() })
    }

    /// From `()` to the address of a symbol that is found or defined.
    pub fn address(function: Foreign) -> Import {
        Import::Call { function, params: [].into(), result: Some(Scalar::POINTER), is_indirect: false }
    }

    /// Defines a variable for C. `None` if the name is not valid, as in the next.
    pub fn allocated(name: &str, ty: Scalar, is_public: bool) -> Option<Import> {
        Foreign::define_variable(name, ty.c_type(), is_public).ok().map(Import::address)
    }

    /// An [`Import::Export`], and what gives its address.
    pub fn export(name: &str, params: Vec<Scalar>, result: Option<Crossing>, is_public: bool) -> Option<[Import; 2]> {
        let to = result.map_or(CType::Void, Crossing::c_type);
        let from: Vec<CType> = params.iter().map(|it| it.c_type()).collect();
        let definition = Foreign::define_function(name, &from, to, is_public).ok()?;
        Some([Import::Export { definition, params: params.into(), result }, Import::address(definition)])
    }

    pub fn name(&self) -> &'static str {
        match self {
            Import::Call { is_indirect: true, .. } => "indirect",
            Import::Call { function, .. } => function.name(),
            Import::Export { .. } => "export",
            Import::Variable(_) => "symbol",
        }
    }

    pub fn passing(&self) -> Vec<Passing> {
        let Import::Call { params, is_indirect, .. } = self else { return vec![Passing::Whole] };
        let arguments = if params.len() == 1 { Passing::Whole } else { Passing::Fields(params.len() as u32) };
        is_indirect.then_some(Passing::Whole).into_iter().chain([arguments]).collect()
    }

    pub fn emit(&self, b: &mut Builder, operands: &[Var]) -> Var {
        let (function, params, result) = match self {
            Import::Call { function, params, result, .. } => (*function, params, result),
            Import::Export { definition, params, result } => {
                return exporter(b, *definition, params, *result, operands[0]);
            }
            Import::Variable(ty) => return accessors(b, *ty, operands[0]),
        };
        let (address, operands) = operands.split_at(operands.len() - params.len());
        let passed: Vec<Var> = params.iter().zip(operands).map(|(param, &operand)| param.pass(b, operand)).collect();
        let returned = b.foreign(function, &[address, &passed].concat());
        if !function.is_pure() {
            for ((param, &operand), passed) in params.iter().zip(operands).zip(passed) {
                param.restore(b, operand, passed);
            }
        }
        result.map_or(returned, |ty| ty.receive(b, returned))
    }
}

/// The function that takes one of Standard ML's, and has C's calls of `definition` run it.
fn exporter(b: &mut Builder, definition: Foreign, params: &[Scalar], result: Option<Crossing>, address: Var) -> Var {
    let address = Scalar::POINTER.pass(b, address);
    let function = b.begin_named_lambda("export", 1)[0];
    let args = b.begin_callback(definition, address);
    let args: Vec<Var> = params.iter().zip(args).map(|(param, arg)| param.receive(b, arg)).collect();
    let argument = if let [only] = args[..] { only } else { b.tuple(&args) };
    let returned = b.apply(function, &[argument]);
    let returned = result.map_or(returned, |ty| ty.pass(b, returned));
    let unit = b.end_callback(returned);
    b.end_lambda(unit)
}

fn accessors(b: &mut Builder, ty: Scalar, address: Var) -> Var {
    let address = Scalar::POINTER.pass(b, address);
    b.begin_named_lambda("get", 1);
    let stored = b.operate(&format!("{}_read_memory", ty.machine()), &[address]);
    let value = ty.receive(b, stored);
    let getter = b.end_lambda(value);
    let value = b.begin_named_lambda("set", 1)[0];
    let value = ty.pass(b, value);
    let unit = b.operate(&format!("{}_write_memory", ty.machine()), &[address, value]);
    let setter = b.end_lambda(unit);
    b.tuple(&[getter, setter])
}
