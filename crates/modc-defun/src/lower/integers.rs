//! Operations on integers, without the checks that their ranges rule out.

use modc_abi::fault::Fault;
use modc_cfa::facts::Ints;
use modc_ir::{self as core, Arith, WordOp};
use modc_low::{CheckedOp, Cmp, Cond, IntOp, Op, Operand, Ty};

use super::body::Body;
use crate::edit::{ZERO, int};
use crate::simplify::simplest;

fn checked(op: Arith) -> Option<CheckedOp> {
    match op {
        Arith::Add => Some(CheckedOp::Add),
        Arith::Sub => Some(CheckedOp::Sub),
        Arith::Mul => Some(CheckedOp::Mul),
        Arith::Div => None,
    }
}

impl Body<'_, '_> {
    pub fn ints(&self, var: core::Var) -> Ints {
        self.flow(var).scalars.ints
    }

    fn are_natural(&self, args: &[core::Var]) -> bool {
        args.iter().all(|arg| self.ints(*arg).is_natural())
    }

    pub fn integer(&mut self, op: Arith, args: &[core::Var], values: &[Operand]) -> Operand {
        let Some(checked) = checked(op) else { return self.divide(IntOp::Div, args) };
        let (_, fits) = self.ints(args[0]).arithmetic(op, self.ints(args[1]));
        let op = if fits { Op::Int(checked.unchecked()) } else { Op::Checked(checked) };
        self.out.value(Ty::Scalar, op, values.iter().copied())
    }

    pub fn fits(&mut self, op: Arith, args: &[core::Var]) -> Operand {
        self.on_words(Ty::Scalar, Op::Test(Cond::Fits(checked(op).expect("division has no such test"))), args)
    }

    pub fn unsigned(&mut self, op: WordOp, args: &[core::Var]) -> Operand {
        match op {
            WordOp::Div | WordOp::Mod => self.divide(IntOp::Word(op), args),
            _ => self.on_words(
                Ty::Scalar,
                Op::Int(simplest(IntOp::Word(op), self.ints(args[0]), self.ints(args[1]))),
                args,
            ),
        }
    }

    pub fn below(&mut self, args: &[core::Var]) -> Operand {
        let cond = if self.are_natural(args) { Cond::Word(Cmp::Lt) } else { Cond::Below };
        self.on_words(Ty::Scalar, Op::Test(cond), args)
    }

    pub fn divide(&mut self, op: IntOp, args: &[core::Var]) -> Operand {
        let (a, b) = (self.word(args[0]), self.word(args[1]));
        if self.ints(args[1]).contains(0) {
            self.out.effect(Op::Guard(Cond::Word(Cmp::Ne), Fault::DivideByZero), [b, ZERO]);
        }
        let op = simplest(op, self.ints(args[0]), self.ints(args[1]));
        if !matches!(op, IntOp::Div | IntOp::Quot) || self.ints(args[0]).arithmetic(Arith::Div, self.ints(args[1])).1 {
            return self.out.value(Ty::Scalar, Op::Int(op), [a, b]);
        }
        let (join, quotient) = self.out.new_join(Ty::Scalar);
        let (negate, divide) = self.out.branch(Cond::Word(Cmp::Eq), [b, int(-1)]);
        self.out.function.blocks[negate].cold = true;
        for (block, op, args) in [(negate, Op::Checked(CheckedOp::Sub), [ZERO, a]), (divide, Op::Int(op), [a, b])] {
            self.out.block = block;
            let value = self.out.value(Ty::Scalar, op, args);
            self.out.jump(join, value);
        }
        self.out.block = join;
        quotient
    }
}
