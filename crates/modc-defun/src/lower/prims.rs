//! Primitives, with only the checks and the cases that the flows of their operands call for.

use modc_abi::fault::Fault;
use modc_abi::service::{Service, Type};
use modc_abi::value::{self, Class, Header, MAX_LENGTH, MIN_INT};
use modc_cfa::facts::{Ints, LENGTHS, ObjectKind, Scalars};
use modc_ir::{self as core, Arith, BitOp, CType, Compare, Foreign, Kind, Operands, Prim, Test};
use modc_low::{CheckedOp, Cmp, Cond, Exit, FloatOp, IntOp, Key, Op, Operand, Ty};

use super::body::Body;
use crate::edit::{ZERO, int};
use crate::layout::Slot;

const TRUE: Operand = Operand::Word(value::TRUE);
const FALSE: Operand = Operand::Word(value::FALSE);

fn key_of(kind: Kind) -> Key {
    match kind {
        Kind::Int => Key::Int,
        Kind::Float => Key::Header(Header::FLOAT),
        Kind::String => Key::Class(Class::String),
        Kind::Ref => Key::Header(Header::REF),
        Kind::Array => Key::Class(Class::Array),
        Kind::Bool => unreachable!("a boolean has two keys"),
    }
}

impl Body<'_, '_> {
    pub fn prim(&mut self, var: core::Var, prim: Prim, args: &[core::Var]) -> Operand {
        match prim {
            Prim::Assume(_) => self.get(args[0]),
            Prim::Expect(kind) => self.expect(args[0], kind, kind.fault()),
            Prim::Arith(op, operands) => {
                self.overloaded(var, args, operands, Fault::NotNumbers, |body, kind, values| {
                    if kind == Kind::Int { body.integer(op, args, values) } else { body.float(op, values) }
                })
            }
            Prim::Modulo => self.divide(IntOp::Mod, args, &[self.get(args[0]), self.get(args[1])]),
            Prim::Negate(operands) => {
                self.overloaded(var, args, operands, Fault::NotNumber, |body, kind, values| match kind {
                    Kind::Int => body.out.value(Ty::Scalar, Op::Checked(CheckedOp::Sub), [ZERO, values[0]]),
                    _ => body.out.value(Ty::Float, Op::Float(FloatOp::Neg), [values[0]]),
                })
            }
            Prim::Compare(op, operands) => {
                self.overloaded(var, args, operands, Fault::NotOrdered, |body, kind, values| {
                    let cmp = match op {
                        Compare::Less => Cmp::Lt,
                        Compare::LessOrEqual => Cmp::Le,
                        Compare::Greater => Cmp::Gt,
                        Compare::GreaterOrEqual => Cmp::Ge,
                    };
                    body.compare(cmp, kind, [values[0], values[1]])
                })
            }
            Prim::Equal => self.equal(args[0], args[1]),
            Prim::Not => self.out.value(Ty::Scalar, Op::Test(Cond::Is(Key::Word(value::FALSE))), [self.get(args[0])]),
            Prim::Bit(op) => {
                let op = match op {
                    BitOp::And => IntOp::And,
                    BitOp::Or => IntOp::Or,
                    BitOp::Xor => IntOp::Xor,
                    BitOp::ShiftLeft => IntOp::ShiftLeft,
                    BitOp::ShiftRight => IntOp::ShiftRight,
                };
                self.out.value(Ty::Scalar, Op::Int(op), [self.get(args[0]), self.get(args[1])])
            }
            Prim::IntToFloat => self.out.value(Ty::Float, Op::IntToFloat, [self.get(args[0])]),
            Prim::FloatToInt => {
                let (float, limit) = (self.get_as(args[0], Ty::Float), -(MIN_INT as f64));
                for (cmp, bound) in [(Cmp::Lt, limit), (Cmp::Ge, -limit)] {
                    self.out
                        .effect(Op::Guard(Cond::Float(cmp), Fault::Overflow), [float, Operand::Float(bound.to_bits())]);
                }
                self.out.value(Ty::Scalar, Op::FloatToInt, [float])
            }
            Prim::Sqrt | Prim::FloatAbs => {
                let float = self.get_as(args[0], Ty::Float);
                self.out.value(
                    Ty::Float,
                    Op::Float(if prim == Prim::Sqrt { FloatOp::Sqrt } else { FloatOp::Abs }),
                    [float],
                )
            }
            Prim::ArrayLength | Prim::StringLength => self.out.value(Ty::Scalar, Op::Length, [self.get(args[0])]),
            Prim::StringGet => {
                let operands = self.checked_index(args);
                self.out.value(Ty::Scalar, Op::GetByte, operands)
            }
            Prim::Service(service) => {
                let ty = |ty: Type| match ty {
                    Type::Float => Ty::Float,
                    Type::Int | Type::Bool | Type::Unit | Type::Never => Ty::Scalar,
                    Type::Any | Type::String | Type::OptionalString => Ty::Value,
                };
                let args: Vec<Operand> =
                    args.iter().zip(service.params()).map(|(arg, param)| self.get_as(*arg, ty(*param))).collect();
                self.out.value(ty(service.result()), Op::Service(service), args)
            }
            Prim::Foreign(function) => self.foreign(function, args),
            _ => self.cell(var, prim, args),
        }
    }

    fn foreign(&mut self, function: Foreign, args: &[core::Var]) -> Operand {
        let held_as = |ty: CType| match ty {
            CType::Double => Ty::Float,
            CType::String => Ty::Value,
            CType::Int | CType::Long | CType::Void => Ty::Scalar,
        };
        let mut operands = Vec::new();
        for (&arg, &param) in args.iter().zip(function.params()) {
            let operand = self.get_as(arg, held_as(param));
            if param == CType::Int {
                for (cmp, bound) in [(Cmp::Ge, i32::MIN), (Cmp::Le, i32::MAX)] {
                    self.out.effect(Op::Guard(Cond::Word(cmp), Fault::Overflow), [operand, int(bound.into())]);
                }
            }
            operands.push(operand);
        }
        self.out.value(held_as(function.result()), Op::Foreign(function), operands)
    }

    fn cell(&mut self, var: core::Var, prim: Prim, args: &[core::Var]) -> Operand {
        let node = self.node(var);
        let cell = match prim {
            Prim::RefNew => return self.make(self.facts.made(node)[0], &[self.get(args[0])]),
            Prim::ArrayEmpty | Prim::ArrayMake => Some(self.facts.made(node)[0]),
            Prim::RefGet | Prim::RefSet => self.find_object(args[0], |kind| *kind == ObjectKind::Ref),
            _ => self.find_object(args[0], |kind| *kind == ObjectKind::Array),
        };
        let flat = cell.is_some_and(|cell| matches!(self.layout.fields(cell).slots[0], Slot::Float(_)));
        let stored = |body: &mut Self| body.get_as(args[args.len() - 1], if flat { Ty::Float } else { Ty::Value });
        match prim {
            Prim::ArrayEmpty => {
                return self.out.value(Ty::Value, Op::NewArray, [ZERO, if flat { Operand::Float(0) } else { ZERO }]);
            }
            Prim::ArrayMake => {
                self.out.effect(Op::Guard(Cond::Below, Fault::OutOfBounds), [self.get(args[0]), int(MAX_LENGTH + 1)]);
                let element = stored(self);
                return self.out.value(Ty::Value, Op::NewArray, [self.get(args[0]), element]);
            }
            Prim::RefGet => return self.read(node, flat, Op::LoadMutable(0), [self.get(args[0])]),
            Prim::ArrayGet => {
                let operands = self.checked_index(args);
                return self.read(node, flat, Op::Get, operands);
            }
            Prim::RefSet => {
                let value = stored(self);
                self.out.effect(Op::Store(0), [self.get(args[0]), value]);
            }
            _ => {
                let ([array, index], value) = (self.checked_index(args), stored(self));
                self.out.effect(Op::Set, [array, index, value]);
            }
        }
        Operand::Word(value::UNIT)
    }

    /// A signed check, where that will do, is one that the program's own `i < length` can make redundant.
    fn checked_index(&mut self, args: &[core::Var]) -> [Operand; 2] {
        let (sequence, index) = (self.get(args[0]), self.get(args[1]));
        let (flow, indices) = (self.flow(args[0]), self.ints(args[1]));
        let arrays =
            flow.objects.iter().map(|id| &self.facts.objects[*id]).filter(|cell| cell.kind == ObjectKind::Array);
        let lengths = arrays.map(|array| self.facts.values[array.fields[1]].scalars.ints);
        // An imported array's length is empty here unless the analysis has read it.
        let lengths = lengths.map(|length| if length.is_empty() { LENGTHS } else { length }).reduce(Ints::join);
        let lengths = lengths.filter(|_| flow.scalars.is_empty()).unwrap_or(LENGTHS);
        if indices.is_natural() && indices.high < lengths.low {
            return [sequence, index];
        }
        let length = lengths.constant().map_or_else(|| self.out.value(Ty::Scalar, Op::Length, [sequence]), int);
        let cond = if indices.is_natural() { Cond::Word(Cmp::Lt) } else { Cond::Below };
        self.out.effect(Op::Guard(cond, Fault::OutOfBounds), [index, length]);
        [sequence, index]
    }

    fn may_be(&self, var: core::Var, kind: Kind) -> bool {
        self.flow(var).scalars.may_be(kind)
            || self.find_object(var, |object| object.passes(&Test::Kind(kind))).is_some()
    }

    fn is_surely(&self, var: core::Var, kind: Kind) -> bool {
        Scalars::of_kind(kind).includes(self.flow(var).scalars)
            && self.find_object(var, |object| !object.passes(&Test::Kind(kind))).is_none()
    }

    /// Gives a variable's value, unboxed if it is a float, or raises if it has another kind.
    fn expect(&mut self, var: core::Var, kind: Kind, fault: Fault) -> Operand {
        let value = self.get(var);
        if !self.may_be(var, kind) {
            self.out.fail(fault);
        } else if self.is_surely(var, kind) {
        } else if kind == Kind::Bool {
            // Each case passes on a constant, so that the test of it that follows is threaded away.
            let (join, truth) = self.out.new_join(Ty::Scalar);
            let [yes, no, other] = [(); 3].map(|()| self.out.new_block());
            let cases = vec![(Key::Word(value::TRUE), yes), (Key::Word(value::FALSE), no)];
            self.out.end(Exit::Match { value, cases, default: Some(other) });
            for (block, constant) in [(yes, TRUE), (no, FALSE)] {
                self.out.block = block;
                self.out.jump(join, constant);
            }
            self.out.block = other;
            self.out.fail(fault);
            self.out.block = join;
            return truth;
        } else {
            let cell = self.find_object(var, |object| object.passes(&Test::Kind(kind)));
            self.out
                .effect(Op::Guard(Cond::Is(cell.map_or(key_of(kind), |cell| self.layout.key(cell))), fault), [value]);
        }
        self.out.coerce(value, if kind == Kind::Float { Ty::Float } else { Ty::Value })
    }

    /// Emits a case for each kind that all the operands may have.
    fn overloaded(
        &mut self,
        result: core::Var,
        args: &[core::Var],
        operands: Operands,
        fault: Fault,
        emit: impl Fn(&mut Self, Kind, &[Operand]) -> Operand,
    ) -> Operand {
        let typed = match operands {
            Operands::Any => None,
            Operands::Int => Some((Kind::Int, Ty::Scalar)),
            Operands::Float => Some((Kind::Float, Ty::Float)),
            Operands::String => Some((Kind::String, Ty::Value)),
        };
        if let Some((kind, ty)) = typed {
            let values: Vec<Operand> = args.iter().map(|arg| self.get_as(*arg, ty)).collect();
            return emit(self, kind, &values);
        }
        let kinds =
            [Kind::Int, Kind::Float, Kind::String].into_iter().take(if fault == Fault::NotOrdered { 3 } else { 2 });
        let kinds: Vec<Kind> = kinds.filter(|kind| args.iter().all(|arg| self.may_be(*arg, *kind))).collect();
        let case = |body: &mut Self, kind: Kind| {
            let values: Vec<Operand> = args.iter().map(|arg| body.expect(*arg, kind, fault)).collect();
            emit(body, kind, &values)
        };
        let Some((last, earlier)) = kinds.split_last() else {
            self.out.fail(fault);
            return ZERO;
        };
        if earlier.is_empty() {
            return case(self, *last);
        }
        let ty = self.ty(result);
        let (join, joined) = self.out.new_join(ty);
        for kind in &kinds {
            let mut next = None;
            if kind != last {
                let (yes, no) = self.out.branch_on(self.get(args[0]), key_of(*kind));
                self.out.function.blocks[no].cold = *kind == Kind::Int;
                (self.out.block, next) = (yes, Some(no));
            }
            let value = case(self, *kind);
            let value = self.out.coerce(value, ty);
            self.out.jump(join, value);
            self.out.block = next.unwrap_or(join);
        }
        joined
    }

    fn ints(&self, var: core::Var) -> Ints {
        self.flow(var).scalars.ints
    }

    fn are_natural(&self, args: &[core::Var]) -> bool {
        args.iter().all(|arg| self.ints(*arg).is_natural())
    }

    fn integer(&mut self, op: Arith, args: &[core::Var], values: &[Operand]) -> Operand {
        let (plain, checked) = match op {
            Arith::Div => return self.divide(IntOp::Div, args, values),
            Arith::Add => (IntOp::Add, CheckedOp::Add),
            Arith::Sub => (IntOp::Sub, CheckedOp::Sub),
            Arith::Mul => (IntOp::Mul, CheckedOp::Mul),
        };
        let (_, fits) = self.ints(args[0]).arithmetic(op, self.ints(args[1]));
        let op = if fits { Op::Int(plain) } else { Op::Checked(checked) };
        self.out.value(Ty::Scalar, op, values.iter().copied())
    }

    fn divide(&mut self, op: IntOp, args: &[core::Var], values: &[Operand]) -> Operand {
        let (a, b) = (values[0], values[1]);
        if self.ints(args[1]).contains(0) {
            self.out.effect(Op::Guard(Cond::Word(Cmp::Ne), Fault::DivideByZero), [b, ZERO]);
        }
        if self.are_natural(args) {
            return self.out.value(
                Ty::Scalar,
                Op::Int(if op == IntOp::Div { IntOp::DivNatural } else { IntOp::ModNatural }),
                [a, b],
            );
        }
        if op == IntOp::Mod || self.ints(args[0]).arithmetic(Arith::Div, self.ints(args[1])).1 {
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

    fn float(&mut self, op: Arith, values: &[Operand]) -> Operand {
        let op = match op {
            Arith::Add => FloatOp::Add,
            Arith::Sub => FloatOp::Sub,
            Arith::Mul => FloatOp::Mul,
            Arith::Div => FloatOp::Div,
        };
        self.out.value(Ty::Float, Op::Float(op), values.iter().copied())
    }

    fn compare(&mut self, cmp: Cmp, kind: Kind, values: [Operand; 2]) -> Operand {
        let (cond, values) = match kind {
            Kind::Float => (Cond::Float(cmp), values),
            Kind::String => {
                (Cond::Word(cmp), [self.out.value(Ty::Scalar, Op::Service(Service::CompareStrings), values), ZERO])
            }
            _ => (Cond::Word(cmp), values),
        };
        self.out.value(Ty::Scalar, Op::Test(cond), values)
    }

    fn may_be_function(&self, var: core::Var) -> bool {
        self.flow(var).scalars.is_unknown()
            || self.flow(var).objects.iter().any(|object| self.facts.missing(*object).is_some())
    }

    /// Whether each value of a variable equals only its own word.
    fn is_identified_by_word(&self, var: core::Var) -> bool {
        let has_parts = |kind: &ObjectKind| match kind {
            ObjectKind::Data(shape) => shape.fields() > 0,
            _ => !matches!(kind, ObjectKind::Ref | ObjectKind::Array),
        };
        !self.may_be(var, Kind::Float) && !self.may_be(var, Kind::String) && self.find_object(var, has_parts).is_none()
    }

    fn equal(&mut self, a: core::Var, b: core::Var) -> Operand {
        for kind in [Kind::Float, Kind::String] {
            if self.is_surely(a, kind) && self.is_surely(b, kind) {
                return self.compare(Cmp::Eq, kind, [self.get(a), self.get(b)]);
            }
        }
        let values = [self.word(a), self.word(b)];
        let by_word = |body: &mut Self, suspects: &[core::Var]| {
            for var in suspects.iter().filter(|var| body.may_be_function(**var)).collect::<Vec<_>>() {
                body.out.effect(
                    Op::Guard(Cond::IsNot(Key::Class(Class::Closure)), Fault::ComparedFunction),
                    [body.get(*var)],
                );
            }
            body.compare(Cmp::Eq, Kind::Int, values)
        };
        if self.is_identified_by_word(a) || self.is_identified_by_word(b) {
            return by_word(self, &[a, b]);
        }
        if !self.may_be(a, Kind::Int) || !self.may_be(b, Kind::Int) {
            return self.out.value(Ty::Scalar, Op::Service(Service::Equal), values);
        }
        let (join, result) = self.out.new_join(Ty::Scalar);
        let (integer, other) = self.out.branch_on(values[0], Key::Int);
        self.out.block = integer;
        let equal = by_word(self, &[b]);
        self.out.jump(join, equal);
        self.out.block = other;
        let equal = self.out.value(Ty::Scalar, Op::Service(Service::Equal), values);
        self.out.jump(join, equal);
        self.out.block = join;
        result
    }
}
