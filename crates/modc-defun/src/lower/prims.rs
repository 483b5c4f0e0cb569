//! Sends each primitive to the code that lowers it, and lowers the simple ones.

use modc_abi::fault::Fault;
use modc_abi::service::{Service, Type};
use modc_abi::value;
use modc_ir::{self as core, BitOp, CType, Compare, Foreign, Kind, Machine, MachineOp, MachineTest, Prim};
use modc_low::{CheckedOp, Cmp, Cond, Function, IntOp, Key, Op, Operand, Ty};

use super::body::Body;
use super::machine::compare_floats;
use crate::edit::{UNIT, ZERO, int};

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
            Prim::Fits(op) => self.fits(op, args),
            Prim::Modulo => self.divide(IntOp::Mod, args),
            Prim::Quot => self.divide(IntOp::Quot, args),
            Prim::Rem => self.divide(IntOp::Rem, args),
            Prim::Word(op) => self.unsigned(op, args),
            Prim::Below => self.below(args),
            Prim::Alike => self.alike(args[0], args[1]),
            Prim::Identical => self.identical(args[0], args[1]),
            Prim::Negate(operands) => {
                self.overloaded(var, args, operands, Fault::NotNumber, |body, kind, values| match kind {
                    Kind::Int => body.out.value(Ty::Scalar, Op::Checked(CheckedOp::Sub), [ZERO, values[0]]),
                    _ => body.out.value(Ty::FLOAT, Op::Machine(Machine::F64, MachineOp::Neg), [values[0]]),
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
            Prim::Machine(..) | Prim::MachineTest(..) | Prim::Convert(_) | Prim::FromInt(_) | Prim::ToInt(..) => {
                self.machine(prim, args)
            }
            Prim::FloatToInt
            | Prim::ReadBytes(_)
            | Prim::WriteBytes(_)
            | Prim::ReadMemory(_)
            | Prim::WriteMemory(_) => self.machine(prim, args),
            Prim::StringSet => {
                let ([string, index], byte) = (self.checked_index(args, 1), self.word(args[2]));
                self.out.effect(Op::SetByte, [string, index, byte]);
                UNIT
            }
            Prim::ArrayLength | Prim::StringLength => self.on_words(Ty::Scalar, Op::Length, args),
            Prim::StringGet => {
                let operands = self.checked_index(args, 1);
                self.out.value(Ty::Scalar, Op::GetByte, operands)
            }
            Prim::Service(Service::CompareStrings) => {
                let strings = [self.word(args[0]), self.word(args[1])];
                self.compare_strings(strings)
            }
            Prim::Service(service) => self.service(service, args),
            Prim::Foreign(function) => self.foreign(function, args),
            _ => self.cell(var, prim, args),
        }
    }

    pub fn on_words(&mut self, result: Ty, op: Op, args: &[core::Var]) -> Operand {
        let words: modc_low::Operands = args.iter().map(|arg| self.word(*arg)).collect();
        self.out.value(result, op, words)
    }

    fn service(&mut self, service: Service, args: &[core::Var]) -> Operand {
        // A caller that branched first has dealt with small integers, which are the usual ones.
        let is_slow = service == Service::Unlikely || service.params().first() == Some(&Type::IntOrString);
        if is_slow && self.out.block != Function::ENTRY {
            self.out.function.blocks[self.out.block].cold = true;
        }
        let (control, needed) = (self.shared.compilation.control, core::Control::needed_by(service));
        if !control.includes(needed) {
            let message = format!("this program must be compiled with `--control {needed}`");
            let message = self.shared.compilation.intern(modc_low::Static::String(message.as_bytes().into()));
            self.out.value(Ty::Scalar, Op::Service(Service::Abandon), [message]);
        } else if service == Service::Poll && control.signals {
            self.out.value(Ty::Scalar, Op::Service(service), []);
        }
        if matches!(service, Service::Unlikely | Service::OutOfLine | Service::Poll) || needed != core::Control::NONE {
            return UNIT;
        }
        let ty = |ty: Type| match ty {
            Type::Float => Ty::FLOAT,
            Type::Int | Type::Bool | Type::Unit | Type::Never => Ty::Scalar,
            Type::Any | Type::Function | Type::Sequence => Ty::Value,
            Type::String | Type::OptionalString | Type::IntOrString => Ty::Value,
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

    fn foreign(&mut self, function: Foreign, args: &[core::Var]) -> Operand {
        let held_as = |ty: CType| match ty {
            CType::Machine(ty, _) => Ty::Machine(ty),
            CType::Buffer | CType::Elements => Ty::Value,
            CType::Void => Ty::Scalar,
        };
        let mut operands = Vec::new();
        for (&arg, &param) in args.iter().zip(function.params()) {
            let operand = self.get_as(arg, held_as(param));
            operands.push(if held_as(param).is_float() { self.rounded(operand) } else { operand });
        }
        self.out.value(held_as(function.result()), Op::Foreign(function), operands)
    }

    pub fn compare(&mut self, cmp: Cmp, kind: Kind, values: [Operand; 2]) -> Operand {
        let (cond, values) = match kind {
            Kind::FLOAT => compare_floats(cmp, values),
            Kind::String => (Cond::Word(cmp), [self.compare_strings(values), ZERO]),
            _ => (Cond::Word(cmp), values),
        };
        self.out.value(Ty::Scalar, Op::Test(cond), values)
    }

    /// -1, 0 or 1. Most strings differ in their first word, which even the empty one has, filled up with zeros.
    fn compare_strings(&mut self, strings: [Operand; 2]) -> Operand {
        const WORD: Machine = Machine::I64;
        let firsts = strings.map(|string| self.out.value(Ty::Machine(WORD), Op::ReadBytes(WORD), [string, ZERO]));
        let (same, different) = self.out.branch(Cond::Machine(WORD, MachineTest::Equal), firsts);
        let (done, order) = self.out.new_join(Ty::Scalar);
        self.out.block = same;
        let by_rest = self.out.value(Ty::Scalar, Op::Service(Service::CompareStrings), strings);
        self.out.jump(done, by_rest);
        self.out.block = different;
        let keys =
            firsts.map(|word| self.out.value(Ty::Machine(WORD), Op::Machine(WORD, MachineOp::SwapBytes), [word]));
        let (less, greater) = self.out.branch(Cond::Machine(WORD, MachineTest::Below), keys);
        for (block, sign) in [(less, -1), (greater, 1)] {
            self.out.block = block;
            self.out.jump(done, int(sign));
        }
        self.out.block = done;
        order
    }
}
