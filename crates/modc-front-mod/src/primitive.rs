//! The operations that the library names as `@array_get`, and calls of C functions.

use modc_plugin::{Builder, Foreign, Operation, Test, Var};
use serde::{Deserialize, Serialize};

use crate::foreign;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Primitive {
    Operation(Operation),
    /// If its result is `optional`, a null pointer gives `None`.
    Foreign {
        function: Foreign,
        optional: bool,
    },
}

impl Primitive {
    /// A name is that of an operation of Core, unless the library has its own for it.
    pub fn named(name: &str) -> Option<Primitive> {
        let name = match name {
            "int" => "expect_int",
            "float" => "expect_float",
            "string" => "expect_string",
            "shift_left" => "bit_shift_left",
            "shift_right" => "bit_shift_right",
            "int_to_float" => "f64_from_int",
            "sqrt" => "f64_sqrt",
            "float_abs" => "f64_abs",
            "ref" => "ref_new",
            _ => name,
        };
        Operation::named(name).map(Primitive::Operation)
    }

    /// One without operands takes an argument, and ignores it.
    pub fn arity(self) -> usize {
        match self {
            Primitive::Operation(operation) => operation.arity().max(1),
            Primitive::Foreign { function, .. } => function.params().len().max(1),
        }
    }

    pub fn is(self, name: &str) -> bool {
        matches!(self, Primitive::Operation(operation) if operation.name() == name)
    }

    /// What it asks of its argument, if a switch can ask that.
    pub fn test(self) -> Option<Test> {
        let tests = [("is_int", Test::Int), ("is_float", Test::Float), ("is_string", Test::String)];
        tests.into_iter().find(|(name, _)| self.is(name)).map(|(_, test)| test)
    }

    pub fn apply(self, b: &mut Builder, args: &[Var]) -> Var {
        match self {
            Primitive::Operation(operation) => b.operate_checked(operation.name(), &args[..operation.arity()]),
            Primitive::Foreign { function, optional } => foreign::call(b, function, optional, args),
        }
    }
}
