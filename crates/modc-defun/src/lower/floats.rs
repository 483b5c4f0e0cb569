//! Operations on floats.
//!
//! In a program that sets the rounding mode, the operands of whatever rounds go through [`Op::Opaque`], so that the
//! operation is neither folded nor replaced by an earlier one.

use modc_abi::fault::Fault;
use modc_abi::value::MIN_INT;
use modc_ir::{self as core, Arith};
use modc_low::{Cmp, Cond, FloatOp, Op, Operand, Operands, Ty};

use super::body::Body;

impl Body<'_, '_> {
    /// Like [`Body::on_words`], for an operation that does not round.
    pub fn on_floats(&mut self, result: Ty, op: Op, args: &[core::Var]) -> Operand {
        let floats: Operands = args.iter().map(|arg| self.get_as(*arg, Ty::Float)).collect();
        self.out.value(result, op, floats)
    }

    pub fn float(&mut self, op: Arith, values: &[Operand]) -> Operand {
        let op = match op {
            Arith::Add => FloatOp::Add,
            Arith::Sub => FloatOp::Sub,
            Arith::Mul => FloatOp::Mul,
            Arith::Div => FloatOp::Div,
        };
        let values = [self.rounded(values[0]), self.rounded(values[1])];
        self.out.value(Ty::Float, Op::Float(op), values)
    }

    /// An operand of an operation that rounds.
    pub fn rounded(&mut self, number: Operand) -> Operand {
        let ty = self.out.function.type_of(number);
        if self.shared.sets_rounding { self.out.value(ty, Op::Opaque, [number]) } else { number }
    }

    pub fn sqrt(&mut self, float: core::Var) -> Operand {
        let float = self.get_as(float, Ty::Float);
        let float = self.rounded(float);
        self.out.value(Ty::Float, Op::Float(FloatOp::Sqrt), [float])
    }

    pub fn int_to_float(&mut self, integer: core::Var) -> Operand {
        let integer = self.word(integer);
        let integer = self.rounded(integer);
        self.out.value(Ty::Float, Op::IntToFloat, [integer])
    }

    pub fn float_to_int(&mut self, float: core::Var) -> Operand {
        let (float, limit) = (self.get_as(float, Ty::Float), -(MIN_INT as f64));
        for (cmp, bound) in [(Cmp::Lt, limit), (Cmp::Ge, -limit)] {
            self.out.effect(Op::Guard(Cond::Float(cmp), Fault::Overflow), [float, Operand::Float(bound.to_bits())]);
        }
        self.out.value(Ty::Scalar, Op::FloatToInt, [float])
    }
}
