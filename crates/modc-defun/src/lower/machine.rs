//! Operations on machine values.
//!
//! In a program that sets the rounding mode, the operands of whatever rounds go through [`Op::Opaque`], so that the
//! operation is neither folded nor replaced by an earlier one.

use modc_abi::fault::Fault;
use modc_abi::value::MIN_INT;
use modc_ir::{self as core, Arith, Machine, MachineOp, MachineTest, Prim};
use modc_low::{Cmp, Cond, Op, Operand, Operands, Ty};

use super::body::Body;
use crate::edit::UNIT;

impl Body<'_, '_> {
    /// A primitive that takes or gives a machine value, and is no call.
    pub fn machine(&mut self, prim: Prim, args: &[core::Var]) -> Operand {
        let typed = |(index, arg): (usize, &core::Var)| self.get_as(*arg, prim.machine_operand(index).into());
        let mut values: Operands = args.iter().enumerate().map(typed).collect();
        if let Prim::ReadBytes(ty) | Prim::WriteBytes(ty) = prim {
            self.checked_index(args, ty.bytes());
        }
        let (op, rounds) = match prim {
            Prim::Machine(ty, op) => {
                (Op::Machine(ty, op), ty.is_float() && !matches!(op, MachineOp::Neg | MachineOp::Abs))
            }
            Prim::MachineTest(ty, test) => (Op::Test(Cond::Machine(ty, test)), false),
            Prim::Convert(conversion) => (Op::Convert(conversion), conversion.rounds()),
            Prim::FromInt(ty) => (Op::FromInt(ty), ty.is_float()),
            Prim::ToInt(ty, sign) => (Op::ToInt(ty, sign), false),
            Prim::FloatToInt => {
                let (float, limit) = (values[0], -(MIN_INT as f64));
                for (cmp, bound) in [(Cmp::Lt, limit), (Cmp::Ge, -limit)] {
                    let (cond, operands) = compare_floats(cmp, [float, Operand::float(bound)]);
                    self.out.effect(Op::Guard(cond, Fault::Overflow), operands);
                }
                (Op::FloatToInt, false)
            }
            Prim::ReadBytes(ty) => (Op::ReadBytes(ty), false),
            Prim::ReadMemory(ty) => (Op::ReadMemory(ty), false),
            Prim::WriteBytes(ty) => return self.write(Op::WriteBytes(ty), values),
            Prim::WriteMemory(ty) => return self.write(Op::WriteMemory(ty), values),
            _ => unreachable!("{prim} is not on machine values"),
        };
        if rounds {
            values.iter_mut().for_each(|value| *value = self.rounded(*value));
        }
        self.out.value(prim.machine_result().map_or(Ty::Scalar, Ty::Machine), op, values)
    }

    fn write(&mut self, op: Op, values: Operands) -> Operand {
        self.out.effect(op, values);
        UNIT
    }

    pub fn float(&mut self, op: Arith, values: &[Operand]) -> Operand {
        let op = match op {
            Arith::Add => MachineOp::Add,
            Arith::Sub => MachineOp::Sub,
            Arith::Mul => MachineOp::Mul,
            Arith::Div => MachineOp::Div,
        };
        let values = [self.rounded(values[0]), self.rounded(values[1])];
        self.out.value(Ty::FLOAT, Op::Machine(Machine::F64, op), values)
    }

    /// An operand of an operation that rounds.
    pub fn rounded(&mut self, number: Operand) -> Operand {
        let ty = self.out.function.type_of(number);
        if self.shared.sets_rounding { self.out.value(ty, Op::Opaque, [number]) } else { number }
    }
}

/// Any comparison but `Ne`, with its operands in the order that the condition takes.
pub fn compare_floats(cmp: Cmp, [a, b]: [Operand; 2]) -> (Cond, [Operand; 2]) {
    let test = match cmp {
        Cmp::Eq => MachineTest::Equal,
        Cmp::Lt | Cmp::Gt => MachineTest::Less,
        Cmp::Le | Cmp::Ge => MachineTest::LessOrEqual,
        Cmp::Ne => unreachable!("Core negates an equality"),
    };
    (Cond::Machine(Machine::F64, test), if matches!(cmp, Cmp::Gt | Cmp::Ge) { [b, a] } else { [a, b] })
}
