//! The code of the operations on [big and 64-bit integers](crate::number).
//!
//! Small integers take no call and no handler. `integer_add(a, b)` is
//!
//! ```text
//! if a is int && b is int && int_add_fits(a, b) then int_add(a, b) else wrap(big_add(unwrap(a), unwrap(b)))
//! ```

use crate::{
    Arith, BitOp, Builder, Builtin, Compare, Constant, Int64Op, IntegerOp, Kind, Label, Machine, MachineOp,
    MachineTest, Op, Operands, Prim, Service, Sign, Test, Var, WordOp,
};

const I64: Machine = Machine::I64;

impl Builder {
    pub(super) fn is_integer(&mut self, value: Var) -> Var {
        let is_small = self.passes(value, Test::Kind(Kind::Int));
        self.choose(is_small, |_| is_small, |b| b.passes(value, Test::Shape(Builtin::BigInt.into())))
    }

    pub(super) fn integer_op(&mut self, op: IntegerOp, operands: [Var; 2]) -> Var {
        if op == IntegerOp::Digits {
            return self.digits(operands);
        }
        let (slow, (done, result)) = (self.label(), self.join(1));
        let small = operands.map(|operand| self.small_or(operand, slow));
        if let Some(value) = self.on_small(op, small, slow) {
            self.jump(done, &[value]);
        } else {
            self.jump(slow, &[]);
        }
        self.enter(slow);
        self.prim(Prim::Service(Service::Unlikely), []);
        let value = self.on_big(op, operands);
        self.jump(done, &[value]);
        self.enter(done);
        result[0]
    }

    /// Leaves for `slow` where the result would be big. Gives `None` if there is no fast way.
    fn on_small(&mut self, op: IntegerOp, [x, y]: [Var; 2], slow: Label) -> Option<Var> {
        let less = Prim::Compare(Compare::Less, Operands::Int);
        let prim = match op {
            IntegerOp::Add => Prim::Arith(Arith::Add, Operands::Int),
            IntegerOp::Sub => Prim::Arith(Arith::Sub, Operands::Int),
            IntegerOp::Mul => Prim::Arith(Arith::Mul, Operands::Int),
            IntegerOp::Div => Prim::Arith(Arith::Div, Operands::Int),
            IntegerOp::Quot => Prim::Quot,
            IntegerOp::Rem => Prim::Rem,
            IntegerOp::Mod => Prim::Modulo,
            IntegerOp::And => Prim::Bit(BitOp::And),
            IntegerOp::Or => Prim::Bit(BitOp::Or),
            IntegerOp::Xor => Prim::Bit(BitOp::Xor),
            IntegerOp::Compare => {
                let (is_less, is_greater) = (self.prim(less, [x, y]), self.prim(less, [y, x]));
                return Some(self.choose(is_less, |b| b.int(-1), |b| b.choose(is_greater, |b| b.int(1), |b| b.int(0))));
            }
            IntegerOp::Shift => return Some(self.shift_small(x, y, slow)),
            IntegerOp::Gcd | IntegerOp::Digits => return None,
        };
        let fits = match prim {
            // Only a quotient by -1 can overflow.
            Prim::Quot | Prim::Arith(Arith::Div, _) => {
                let minus_one = self.int(-1);
                let negates = self.prim(Prim::Identical, [y, minus_one]);
                Some(self.prim(Prim::Not, [negates]))
            }
            Prim::Arith(op, _) => Some(self.prim(Prim::Fits(op), [x, y])),
            _ => None,
        };
        fits.into_iter().for_each(|fits| self.require(fits, slow));
        Some(self.prim(prim, [x, y]))
    }

    fn shift_small(&mut self, value: Var, count: Var, slow: Label) -> Var {
        let zero = self.int(0);
        let goes_right = self.prim(Prim::Compare(Compare::Less, Operands::Int), [count, zero]);
        let right = |b: &mut Builder| {
            let count = b.prim(Prim::Word(WordOp::Sub), [zero, count]);
            b.prim(Prim::Bit(BitOp::ShiftRight), [value, count])
        };
        self.choose(goes_right, right, |b| {
            let shifted = b.prim(Prim::Bit(BitOp::ShiftLeft), [value, count]);
            let back = b.prim(Prim::Bit(BitOp::ShiftRight), [shifted, count]);
            let fits = b.prim(Prim::Identical, [back, value]);
            b.require(fits, slow);
            shifted
        })
    }

    fn on_big(&mut self, op: IntegerOp, [x, y]: [Var; 2]) -> Var {
        let service = match op {
            IntegerOp::Add => Service::BigAdd,
            IntegerOp::Sub => Service::BigSub,
            IntegerOp::Mul => Service::BigMul,
            IntegerOp::Quot => Service::BigQuot,
            IntegerOp::Rem => Service::BigRem,
            IntegerOp::Div => Service::BigDiv,
            IntegerOp::Mod => Service::BigMod,
            IntegerOp::Gcd => Service::BigGcd,
            IntegerOp::And => Service::BigAnd,
            IntegerOp::Or => Service::BigOr,
            IntegerOp::Xor => Service::BigXor,
            IntegerOp::Shift => Service::BigShift,
            IntegerOp::Compare => Service::BigCompare,
            IntegerOp::Digits => Service::BigToDigits,
        };
        let x = self.unwrap_big(x);
        let takes_int = matches!(op, IntegerOp::Shift | IntegerOp::Digits);
        let y = if takes_int { self.prim(Prim::Expect(Kind::Int), [y]) } else { self.unwrap_big(y) };
        let result = self.prim(Prim::Service(service), [x, y]);
        if matches!(op, IntegerOp::Compare | IntegerOp::Digits) {
            return result;
        }
        let is_small = self.passes(result, Test::Kind(Kind::Int));
        self.choose(
            is_small,
            |b| b.prim(Prim::Trust(Kind::Int), [result]),
            |b| {
                let words = b.prim(Prim::Trust(Kind::String), [result]);
                b.emit(Op::Make(Builtin::BigInt.into(), vec![words]))
            },
        )
    }

    fn digits(&mut self, [value, radix]: [Var; 2]) -> Var {
        let (radix, least, count) = (self.prim(Prim::Expect(Kind::Int), [radix]), self.int(2), self.int(15));
        let index = self.prim(Prim::Word(WordOp::Sub), [radix, least]);
        let is_valid = self.prim(Prim::Below, [index, count]);
        self.require_or_raise(is_valid, Builtin::OutOfBounds, None);
        self.on_big(IntegerOp::Digits, [value, radix])
    }

    /// Gives what the runtime's services take, or raises if the value is no integer.
    fn unwrap_big(&mut self, value: Var) -> Var {
        let is_big = self.passes(value, Test::Shape(Builtin::BigInt.into()));
        self.choose(is_big, |b| b.words_of(value), |b| b.prim(Prim::Expect(Kind::Int), [value]))
    }

    fn words_of(&mut self, big: Var) -> Var {
        let words = self.emit(Op::Field(big, Builtin::BigInt.into(), 0));
        self.prim(Prim::Trust(Kind::String), [words])
    }

    pub(super) fn int64_op(&mut self, op: Int64Op, operands: &[Var]) -> Var {
        let machine = match op {
            Int64Op::FromInteger => {
                let bits = self.low_bits(operands[0]);
                return self.emit(Op::Make(Builtin::Int64.into(), vec![bits]));
            }
            Int64Op::ToInteger => return self.int64_to_integer(operands[0]),
            Int64Op::Less | Int64Op::Below => {
                let bits = [0, 1].map(|index| self.unwrap_int64(operands[index]));
                let test = if op == Int64Op::Less { MachineTest::Less } else { MachineTest::Below };
                return self.prim(Prim::MachineTest(I64, test), bits);
            }
            Int64Op::Add => MachineOp::Add,
            Int64Op::Sub => MachineOp::Sub,
            Int64Op::Mul => MachineOp::Mul,
            Int64Op::Quot => MachineOp::Quot,
            Int64Op::Rem => MachineOp::Rem,
            Int64Op::And => MachineOp::And,
            Int64Op::Or => MachineOp::Or,
            Int64Op::Xor => MachineOp::Xor,
            Int64Op::ShiftLeft => MachineOp::ShiftLeft,
            Int64Op::ShiftRight => MachineOp::ShiftRight,
            Int64Op::ShiftRightSigned => MachineOp::ShiftRightSigned,
        };
        let shifts = matches!(op, Int64Op::ShiftLeft | Int64Op::ShiftRight | Int64Op::ShiftRightSigned);
        let x = self.unwrap_int64(operands[0]);
        let y =
            if shifts { self.emit_checked(Prim::FromInt(I64), &operands[1..]) } else { self.unwrap_int64(operands[1]) };
        let bits = match machine {
            MachineOp::Quot | MachineOp::Rem => self.divide_int64(machine, x, y),
            _ => self.prim(Prim::Machine(I64, machine), [x, y]),
        };
        self.emit(Op::Make(Builtin::Int64.into(), vec![bits]))
    }

    /// The processor traps on a divisor of 0, and may on one of -1.
    fn divide_int64(&mut self, op: MachineOp, x: Var, y: Var) -> Var {
        let [zero, minus_one] = [0, u64::MAX].map(|bits| self.constant(Constant::Machine(I64, bits)));
        let is_valid = self.prim(Prim::MachineTest(I64, MachineTest::Below), [zero, y]);
        self.require_or_raise(is_valid, Builtin::DivideByZero, None);
        let negates = self.prim(Prim::MachineTest(I64, MachineTest::Equal), [y, minus_one]);
        let by_minus_one =
            |b: &mut Builder| if op == MachineOp::Rem { zero } else { b.prim(Prim::Machine(I64, MachineOp::Neg), [x]) };
        self.choose(negates, by_minus_one, |b| b.prim(Prim::Machine(I64, op), [x, y]))
    }

    fn low_bits(&mut self, integer: Var) -> Var {
        let is_big = self.passes(integer, Test::Shape(Builtin::BigInt.into()));
        let of_big = |b: &mut Builder| {
            let words = b.words_of(integer);
            let [sign, low] = [0, 8].map(|offset| {
                let offset = b.int(offset);
                b.prim(Prim::ReadBytes(I64), [words, offset])
            });
            // The sign is 0 or 1, so this negates by two's complement or does nothing.
            let mask = b.prim(Prim::Machine(I64, MachineOp::Neg), [sign]);
            let flipped = b.prim(Prim::Machine(I64, MachineOp::Xor), [low, mask]);
            b.prim(Prim::Machine(I64, MachineOp::Add), [flipped, sign])
        };
        self.choose(is_big, of_big, |b| b.emit_checked(Prim::FromInt(I64), &[integer]))
    }

    /// Half of it fits in 63 bits.
    fn int64_to_integer(&mut self, value: Var) -> Var {
        let (bits, one) = (self.unwrap_int64(value), self.constant(Constant::Machine(I64, 1)));
        let [half, odd] = [MachineOp::ShiftRightSigned, MachineOp::And].map(|op| {
            let part = self.prim(Prim::Machine(I64, op), [bits, one]);
            self.prim(Prim::ToInt(I64, Sign::Signed), [part])
        });
        let even = self.integer_op(IntegerOp::Add, [half, half]);
        self.integer_op(IntegerOp::Add, [even, odd])
    }

    fn unwrap_int64(&mut self, value: Var) -> Var {
        let is_int64 = self.passes(value, Test::Shape(Builtin::Int64.into()));
        self.require_or_raise(is_int64, Builtin::TypeError, Some("expected an integer of 64 bits"));
        let bits = self.emit(Op::Field(value, Builtin::Int64.into(), 0));
        self.prim(Prim::Trust(Kind::Machine(I64)), [bits])
    }

    fn small_or(&mut self, value: Var, other: Label) -> Var {
        let small = self.label();
        self.switch(value, vec![(Test::Kind(Kind::Int), small)], Some(other));
        self.enter(small);
        self.prim(Prim::Trust(Kind::Int), [value])
    }

    fn require(&mut self, condition: Var, otherwise: Label) {
        let next = self.label();
        self.branch(condition, next, otherwise);
        self.enter(next);
    }

    fn require_or_raise(&mut self, condition: Var, exception: Builtin, message: Option<&str>) {
        let (next, fails) = (self.label(), self.label());
        self.branch(condition, next, fails);
        self.enter(fails);
        let message = message.map(|text| self.constant(Constant::String(text.as_bytes().into())));
        let exception = self.emit(Op::Make(exception.into(), message.into_iter().collect()));
        self.emit(Op::Raise(exception));
        self.enter(next);
    }

    fn choose(&mut self, condition: Var, yes: impl FnOnce(&mut Self) -> Var, no: impl FnOnce(&mut Self) -> Var) -> Var {
        let ([first, second], (done, result)) = ([self.label(), self.label()], self.join(1));
        self.branch(condition, first, second);
        self.enter(first);
        let value = yes(self);
        self.jump(done, &[value]);
        self.enter(second);
        let value = no(self);
        self.jump(done, &[value]);
        self.enter(done);
        result[0]
    }

    fn prim<const N: usize>(&mut self, prim: Prim, operands: [Var; N]) -> Var {
        self.emit(Op::Prim(prim, operands.into()))
    }

    fn int(&mut self, n: i64) -> Var {
        self.constant(Constant::Int(n))
    }
}
