//! Primitives, with only the checks and the cases that the flows of their operands call for.

use modc_abi::fault::Fault;
use modc_abi::service::{Service, Type};
use modc_abi::value::{self, Class, Header, MIN_INT};
use modc_cfa::facts::Scalars;
use modc_ir::{self as core, Arith, BitOp, CType, Compare, Foreign, Kind, Operands, Prim, Test};
use modc_low::{CheckedOp, Cmp, Cond, Exit, FloatOp, Function, IntOp, Key, Op, Operand, Ty};

use super::body::Body;
use crate::edit::{ZERO, int};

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
            Prim::Trust(kind) => self.trust(args[0], kind),
            Prim::Arith(op, operands) => {
                self.overloaded(var, args, operands, Fault::NotNumbers, |body, kind, values| {
                    if kind == Kind::Int { body.integer(op, args, values) } else { body.float(op, values) }
                })
            }
            Prim::Modulo => self.divide(IntOp::Mod, args),
            Prim::Quot => self.divide(IntOp::Quot, args),
            Prim::Rem => self.divide(IntOp::Rem, args),
            Prim::Word(op) => self.unsigned(op, args),
            Prim::Below => self.below(args),
            Prim::Wide(op) => self.on_floats(Ty::Float, Op::Wide(op), args),
            Prim::WideTest(test) => self.on_floats(Ty::Scalar, Op::Test(Cond::Wide(test)), args),
            Prim::IntToWide => self.on_words(Ty::Float, Op::IntToWide, args),
            Prim::WideToInt => self.on_floats(Ty::Scalar, Op::WideToInt, args),
            Prim::Alike => self.alike(args[0], args[1]),
            Prim::Identical => self.identical(args[0], args[1]),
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
            Prim::Not => self.on_words(Ty::Scalar, Op::Test(Cond::Is(Key::Word(value::FALSE))), args),
            Prim::Bit(op) => {
                let op = match op {
                    BitOp::And => IntOp::And,
                    BitOp::Or => IntOp::Or,
                    BitOp::Xor => IntOp::Xor,
                    BitOp::ShiftLeft => IntOp::ShiftLeft,
                    BitOp::ShiftRight => IntOp::ShiftRight,
                };
                self.on_words(Ty::Scalar, Op::Int(op), args)
            }
            Prim::IntToFloat => self.on_words(Ty::Float, Op::IntToFloat, args),
            Prim::FloatToInt => {
                let (float, limit) = (self.get_as(args[0], Ty::Float), -(MIN_INT as f64));
                for (cmp, bound) in [(Cmp::Lt, limit), (Cmp::Ge, -limit)] {
                    self.out
                        .effect(Op::Guard(Cond::Float(cmp), Fault::Overflow), [float, Operand::Float(bound.to_bits())]);
                }
                self.out.value(Ty::Scalar, Op::FloatToInt, [float])
            }
            Prim::Sqrt => self.on_floats(Ty::Float, Op::Float(FloatOp::Sqrt), args),
            Prim::FloatAbs => self.on_floats(Ty::Float, Op::Float(FloatOp::Abs), args),
            Prim::StringSet => {
                let ([string, index], byte) = (self.checked_index(args), self.word(args[2]));
                self.out.effect(Op::SetByte, [string, index, byte]);
                Operand::Word(value::UNIT)
            }
            Prim::ArrayLength | Prim::StringLength => self.on_words(Ty::Scalar, Op::Length, args),
            Prim::StringGet => {
                let operands = self.checked_index(args);
                self.out.value(Ty::Scalar, Op::GetByte, operands)
            }
            Prim::Service(service) => {
                // A caller that branched first has dealt with small integers, which are the usual ones.
                if service.params().first() == Some(&Type::IntOrString) && self.out.block != Function::ENTRY {
                    self.out.function.blocks[self.out.block].cold = true;
                }
                let ty = |ty: Type| match ty {
                    Type::Float => Ty::Float,
                    Type::Int | Type::Bool | Type::Unit | Type::Never => Ty::Scalar,
                    Type::Any | Type::Function | Type::String | Type::OptionalString | Type::IntOrString => Ty::Value,
                };
                let args: Vec<Operand> = args
                    .iter()
                    .zip(service.params())
                    .map(|(arg, param)| {
                        let value = self.get_as(*arg, ty(*param));
                        if *param == Type::Float { self.rounded(value) } else { value }
                    })
                    .collect();
                self.out.value(ty(service.result()), Op::Service(service), args)
            }
            Prim::Foreign(function) => self.foreign(function, args),
            _ => self.cell(var, prim, args),
        }
    }

    /// Where the analysis merges the calls of a polymorphic function, a float may be all that flows to an operand of
    /// another type. That code never runs, but it must be well formed.
    pub fn on_words(&mut self, result: Ty, op: Op, args: &[core::Var]) -> Operand {
        let words: modc_low::Operands = args.iter().map(|arg| self.word(*arg)).collect();
        self.out.value(result, op, words)
    }

    fn on_floats(&mut self, result: Ty, op: Op, args: &[core::Var]) -> Operand {
        let mut floats: modc_low::Operands = args.iter().map(|arg| self.get_as(*arg, Ty::Float)).collect();
        if op == Op::Float(FloatOp::Sqrt) {
            floats[0] = self.rounded(floats[0]);
        }
        self.out.value(result, op, floats)
    }

    /// An integer or a boolean that is trusted in the block that defines it need never be a root.
    fn trust(&mut self, var: core::Var, kind: Kind) -> Operand {
        /// How many statements back to look for the definition.
        const REACH: usize = 64;
        let (value, function) = (self.get(var), &mut self.out.function);
        if let (Operand::Var(held), Kind::Int | Kind::Bool, Ty::Value) = (value, kind, function.type_of(value)) {
            let block = &function.blocks[self.out.block];
            let params = if self.out.block == Function::ENTRY { &function.params[..] } else { &block.params[..] };
            if params.contains(&held) || block.stmts.iter().rev().take(REACH).any(|stmt| stmt.results.contains(&held)) {
                function.vars[held].ty = Ty::Scalar;
            }
        }
        value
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

    pub fn may_be(&self, var: core::Var, kind: Kind) -> bool {
        self.flow(var).scalars.may_be(kind)
            || self.find_object(var, |object| object.passes(&Test::Kind(kind))).is_some()
    }

    pub fn is_surely(&self, var: core::Var, kind: Kind) -> bool {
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

    fn float(&mut self, op: Arith, values: &[Operand]) -> Operand {
        let op = match op {
            Arith::Add => FloatOp::Add,
            Arith::Sub => FloatOp::Sub,
            Arith::Mul => FloatOp::Mul,
            Arith::Div => FloatOp::Div,
        };
        let values = [self.rounded(values[0]), self.rounded(values[1])];
        self.out.value(Ty::Float, Op::Float(op), values)
    }

    /// An operand of arithmetic that rounds. Where the mode may change, that must be neither folded nor reused.
    fn rounded(&mut self, float: Operand) -> Operand {
        if self.shared.sets_rounding { self.out.value(Ty::Float, Op::Opaque, [float]) } else { float }
    }

    pub fn compare(&mut self, cmp: Cmp, kind: Kind, values: [Operand; 2]) -> Operand {
        let (cond, values) = match kind {
            Kind::Float => (Cond::Float(cmp), values),
            Kind::String => {
                (Cond::Word(cmp), [self.out.value(Ty::Scalar, Op::Service(Service::CompareStrings), values), ZERO])
            }
            _ => (Cond::Word(cmp), values),
        };
        self.out.value(Ty::Scalar, Op::Test(cond), values)
    }
}
