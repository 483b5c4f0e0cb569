//! The operators whose meaning depends on the type at which they are used (appendix E of the Definition).

use serde::{Deserialize, Serialize};

use crate::types::{Base, Class, Inference, Sort, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Divide,
    Negate,
    Abs,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

use Operator::*;

const NAMES: [(Operator, &str); 14] = [
    (Add, "+"),
    (Subtract, "-"),
    (Multiply, "*"),
    (Div, "div"),
    (Mod, "mod"),
    (Divide, "/"),
    (Negate, "~"),
    (Abs, "abs"),
    (Less, "<"),
    (LessOrEqual, "<="),
    (Greater, ">"),
    (GreaterOrEqual, ">="),
    (Equal, "="),
    (NotEqual, "<>"),
];

impl Operator {
    pub fn named(name: &str) -> Option<Operator> {
        NAMES.iter().find(|(_, known)| *known == name).map(|(operator, _)| *operator)
    }

    pub fn all() -> impl Iterator<Item = Operator> {
        NAMES.into_iter().map(|(operator, _)| operator)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    pub fn is_unary(self) -> bool {
        matches!(self, Negate | Abs)
    }

    /// A new variable for the type of its operands, and its own type over that.
    pub fn instantiate(self, types: &mut Inference) -> (Type, Type) {
        let operand = match self {
            Add | Subtract | Multiply | Negate => types.variable(Sort::Overloaded(Class::NUMBERS), false),
            Div | Mod => types.variable(Sort::Overloaded(Class::WHOLE), false),
            Divide => types.variable(Sort::Overloaded(Class::REALS), false),
            Abs => types.variable(Sort::Overloaded(Class::SIGNED), false),
            Less | LessOrEqual | Greater | GreaterOrEqual => types.variable(Sort::Overloaded(Class::ORDERED), false),
            Equal | NotEqual => types.variable(Sort::Any, true),
        };
        let is_test = self as u8 >= Less as u8;
        let from = if self.is_unary() { operand.clone() } else { Type::tuple([operand.clone(), operand.clone()]) };
        (operand.clone(), Type::function(from, if is_test { Base::Bool.ty() } else { operand }))
    }
}
