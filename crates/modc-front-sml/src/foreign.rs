//! Calls of C functions: which C type stands for each of Standard ML's, and how values get there and back.

use std::sync::Arc;

use modc_ir::{Builder, CType, Constant, Foreign, Machine, MachineTest, Op, Prim, Sign, Test, Var};
use serde::{Deserialize, Serialize};

use crate::types::{Base, Head, Type};

/// How values of a type are passed to C, or come from it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Crossing {
    /// As they are.
    Plain(CType),
    /// As an `int32_t`, which is true unless it is zero.
    Bool,
    /// As a `uint8_t`.
    Char,
}

impl Crossing {
    pub const VOID: Crossing = Crossing::Plain(CType::Void);
    pub const BUFFER: Crossing = Crossing::Plain(CType::Buffer);

    /// `None` for a type that C has no counterpart of.
    pub fn of(ty: &Type) -> Option<Crossing> {
        let machine = |ty, sign| Crossing::Plain(CType::Machine(ty, sign));
        if *ty.head() == Head::Tuple && ty.args().is_empty() {
            return Some(Crossing::VOID);
        }
        Some(match Base::of(ty)? {
            Base::Int8 => machine(Machine::I8, Sign::Signed),
            Base::Int16 => machine(Machine::I16, Sign::Signed),
            Base::Int32 => machine(Machine::I32, Sign::Signed),
            Base::Int64 => machine(Machine::I64, Sign::Signed),
            Base::Word8 => machine(Machine::I8, Sign::Unsigned),
            Base::Word16 => machine(Machine::I16, Sign::Unsigned),
            Base::Word32 => machine(Machine::I32, Sign::Unsigned),
            Base::Word64 => machine(Machine::I64, Sign::Unsigned),
            Base::Real32 => machine(Machine::F32, Sign::Signed),
            Base::Real => Crossing::Plain(CType::DOUBLE),
            Base::Pointer => machine(Machine::Address, Sign::Unsigned),
            Base::String | Base::Bytes => Crossing::BUFFER,
            Base::Bool => Crossing::Bool,
            Base::Char => Crossing::Char,
            _ => return None,
        })
    }

    fn c_type(self) -> CType {
        match self {
            Crossing::Plain(ty) => ty,
            Crossing::Bool => CType::INT,
            Crossing::Char => CType::Machine(Machine::I8, Sign::Unsigned),
        }
    }

    fn pass(self, b: &mut Builder, value: Var) -> Var {
        match self {
            Crossing::Plain(_) => value,
            Crossing::Char => b.emit(Op::Prim(Prim::FromInt(Machine::I8), vec![value])),
            Crossing::Bool => {
                let (yes, no) = (b.label(), b.label());
                b.switch(value, vec![(Test::Constant(Constant::Bool(true)), yes)], Some(no));
                let (done, result) = b.join(1);
                for (label, bits) in [(yes, 1), (no, 0)] {
                    b.enter(label);
                    let number = b.constant(Constant::Machine(Machine::I32, bits));
                    b.jump(done, &[number]);
                }
                b.enter(done);
                result[0]
            }
        }
    }

    fn receive(self, b: &mut Builder, value: Var) -> Var {
        match self {
            Crossing::Plain(_) => value,
            Crossing::Char => b.emit(Op::Prim(Prim::ToInt(Machine::I8, Sign::Unsigned), vec![value])),
            Crossing::Bool => {
                let zero = b.constant(Constant::Machine(Machine::I32, 0));
                b.emit(Op::Prim(Prim::MachineTest(Machine::I32, MachineTest::Below), vec![zero, value]))
            }
        }
    }
}

/// What `_import` gives. Like a primitive, it is called in place wherever it is named.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Import {
    function: Foreign,
    params: Arc<[Crossing]>,
    result: Crossing,
}

impl Import {
    /// `None` unless [`Foreign::new`] takes it.
    pub fn new(name: &str, params: Vec<Crossing>, result: Crossing, is_pure: bool) -> Option<Import> {
        let function = Foreign::new(name, params.iter().map(|it| it.c_type()).collect(), result.c_type(), is_pure)?;
        Some(Import { function, params: params.into(), result })
    }

    pub fn name(&self) -> &'static str {
        self.function.name()
    }

    pub fn arity(&self) -> usize {
        self.params.len()
    }

    pub fn emit(&self, b: &mut Builder, operands: &[Var]) -> Var {
        let args = self.params.iter().zip(operands).map(|(param, &operand)| param.pass(b, operand)).collect();
        let result = b.emit(Op::Prim(Prim::Foreign(self.function), args));
        self.result.receive(b, result)
    }
}
