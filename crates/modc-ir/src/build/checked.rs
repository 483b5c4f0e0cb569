//! Operations, and the checks that make them safe in untyped code.

use modc_abi::service::Type;

use crate::{
    Builder, Builtin, Constant, Kind, Label, Machine, Op, Operands, Operation, Prim, Service, Shape, Test, Var,
};

impl Builder {
    /// Emits an operation, and trusts that its operands suit it.
    pub fn operate(&mut self, operation: Operation, operands: &[Var]) -> Var {
        match operation {
            Operation::Prim(prim) => self.emit(Op::Prim(prim, operands.to_vec())),
            Operation::Is(kind) => self.passes(operands[0], Test::Kind(kind)),
            Operation::Integer(op) => self.integer_op(op, [operands[0], operands[1]]),
            Operation::IsInteger => self.is_integer(operands[0]),
            Operation::Int64(op) => self.int64_op(op, operands),
            Operation::IsInt64 => self.passes(operands[0], Test::Shape(Builtin::Int64.into())),
            Operation::CallCc => self.call_cc(operands[0]),
        }
    }

    /// Emits an operation for code that nobody vouches for, or says why no check can make it safe.
    pub fn operate_checked(&mut self, operation: Operation, operands: &[Var]) -> Result<Var, String> {
        if !operation.is_safe() {
            return Err(format!("`{operation}` can corrupt memory, so only a trusted module may use it"));
        }
        for (index, &operand) in operands.iter().enumerate() {
            let wanted = if let Operation::Prim(prim) = operation { prim.machine_operand(index) } else { None };
            match wanted.filter(|ty| *ty != Machine::F64) {
                Some(ty) if self.bare_type(operand) != Some(ty) => {
                    return Err(format!("`{operation}` takes an {ty} constant, or the {ty} result of an operation"));
                }
                Some(_) => {}
                None => self.check_value(operand)?,
            }
        }
        Ok(match operation {
            Operation::Prim(prim) => self.emit_checked(prim, operands),
            _ => self.operate(operation, operands),
        })
    }

    /// Refuses a machine value that no test can tell from others. Code that nobody vouches for may give one only to
    /// an operation that takes its type.
    pub fn check_value(&self, var: Var) -> Result<(), String> {
        self.bare_type(var).map_or(Ok(()), |ty| {
            Err(format!("this is an {ty}, which only a trusted module may use other than as an {ty} operand"))
        })
    }

    fn bare_type(&self, var: Var) -> Option<Machine> {
        self.drafts.vars[var.index()].machine.filter(|ty| *ty != Machine::F64)
    }

    /// Emits a primitive after the checks of its operands' kinds, from left to right.
    pub fn emit_checked(&mut self, prim: Prim, operands: &[Var]) -> Var {
        let operands = operands.iter().enumerate().map(|(index, &operand)| {
            match trusted(prim, index).filter(|kind| kind.is_testable()) {
                Some(kind) => self.emit(Op::Prim(Prim::Expect(kind), vec![operand])),
                None => operand,
            }
        });
        let operands = operands.collect();
        self.emit(Op::Prim(prim, operands))
    }

    /// A field of a value, which raises `TypeError` unless it has this shape.
    pub fn field_checked(&mut self, value: Var, shape: Shape, index: u32) -> Var {
        self.expect_shape(value, &shape);
        self.emit(Op::Field(value, shape, index))
    }

    /// Raises `TypeError` unless the value has this shape.
    pub fn expect_shape(&mut self, value: Var, shape: &Shape) {
        let (fits, fails) = (self.label(), self.label());
        self.switch(value, vec![(Test::Shape(shape.clone()), fits)], Some(fails));
        self.enter(fails);
        let wanted = match shape {
            Shape::Tuple(fields) => format!("a tuple of {fields}"),
            other => other.to_string(),
        };
        let message = self.constant(Constant::String(format!("expected {wanted}").as_bytes().into()));
        let exception = self.emit(Op::Make(Builtin::TypeError.into(), vec![message]));
        self.emit(Op::Raise(exception));
        self.enter(fits);
    }

    /// Whether a value passes a test, as a boolean.
    pub fn passes(&mut self, value: Var, test: Test) -> Var {
        let (yes, no) = (self.label(), self.label());
        self.switch(value, vec![(test, yes)], Some(no));
        let (done, result) = self.join(1);
        let mut give = |label: Label, truth| {
            self.enter(label);
            let truth = self.constant(Constant::Bool(truth));
            self.jump(done, &[truth]);
        };
        give(yes, true);
        give(no, false);
        self.enter(done);
        result[0]
    }

    /// The thrown value passes through a reference, so the analysis follows it as it would any other.
    fn call_cc(&mut self, function: Var) -> Var {
        let service =
            |b: &mut Builder, service, operands: &[Var]| b.emit(Op::Prim(Prim::Service(service), operands.into()));
        service(self, Service::ExpectCaptures, &[]);
        service(self, Service::NeedsContinuations, &[]);
        let unit = self.unit();
        let thrown = self.emit(Op::Prim(Prim::RefNew, vec![unit]));
        let frames = service(self, Service::Capture, &[]);
        let (resumed, first) = (self.label(), self.label());
        self.switch(frames, vec![(Test::Constant(Constant::Bool(false)), resumed)], Some(first));
        let (done, result) = self.join(1);

        self.enter(resumed);
        let value = self.emit(Op::Prim(Prim::RefGet, vec![thrown]));
        self.emit(Op::Prim(Prim::RefSet, vec![thrown, unit]));
        self.jump(done, &[value]);

        self.enter(first);
        let (continuation, value) = self.begin_lambda(Some("continuation"), 1);
        self.emit(Op::Prim(Prim::RefSet, vec![thrown, value[0]]));
        let never = service(self, Service::Resume, &[frames]);
        self.end(never);
        let value = self.emit(Op::Apply(function, vec![continuation]));
        self.jump(done, &[value]);
        self.enter(done);
        result[0]
    }
}

/// The kind that an operation takes an operand to have, without looking.
fn trusted(prim: Prim, operand: usize) -> Option<Kind> {
    use Prim::*;
    match (prim, operand) {
        _ if let Some(ty) = prim.machine_operand(operand) => Some(Kind::Machine(ty)),
        (Arith(_, Operands::Int) | Negate(Operands::Int) | Compare(_, Operands::Int), _) => Some(Kind::Int),
        (Fits(_) | Modulo | Quot | Rem | Bit(_) | Word(_) | Below | FromInt(_), _) => Some(Kind::Int),
        (ArrayMake, 0) | (ArrayGet | ArraySet | StringGet | ReadBytes(_), 1) => Some(Kind::Int),
        (Not, _) => Some(Kind::Bool),
        (RefGet | RefSet, 0) => Some(Kind::Ref),
        (ArrayLength | ArrayGet | ArraySet, 0) => Some(Kind::Array),
        (Compare(_, Operands::String), _) | (StringLength | StringGet | ReadBytes(_), 0) => Some(Kind::String),
        (Foreign(function), _) => function.params()[operand].kind(),
        (Service(service), _) => match service.params()[operand] {
            Type::Int => Some(Kind::Int),
            Type::Float => Some(Kind::FLOAT),
            Type::Bool => Some(Kind::Bool),
            Type::String => Some(Kind::String),
            _ => None,
        },
        _ => None,
    }
}
