//! Calls of C functions: the checks and conversions between this language's values and C's.

use modc_ir::{
    Builder, Builtin, CType, Constant, Foreign, Kind, Machine, MachineTest, Op, Prim, Service, Sign, Test, Var,
};

/// A function of C's mathematics, which the library names as a primitive.
pub(crate) fn mathematics(name: &str) -> Option<Foreign> {
    let arity = match name {
        "floor" | "ceil" | "round" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "exp" | "log" => 1,
        "atan2" | "pow" => 2,
        _ => return None,
    };
    Foreign::new(name, vec![CType::DOUBLE; arity], CType::DOUBLE, true)
}

/// If the result is `optional`, a null pointer gives `None`.
pub(crate) fn call(b: &mut Builder, function: Foreign, optional: bool, args: &[Var]) -> Var {
    // Every kind is checked before any range.
    let checked: Vec<Var> = (function.params().iter().zip(args))
        .map(|(&ty, &arg)| {
            let kind = if integer(ty).is_some() { Some(Kind::Int) } else { ty.kind() };
            kind.map_or(arg, |kind| apply(b, Prim::Expect(kind), &[arg]))
        })
        .collect();
    let passed: Vec<Var> = (function.params().iter().zip(checked))
        .map(|(&ty, arg)| integer(ty).map_or(arg, |ty| to_machine(b, ty, arg)))
        .collect();
    if !function.is_pure() {
        apply(b, Prim::Service(Service::BeforeC), &[]);
    }
    let result = apply(b, Prim::Foreign(function), &passed);
    match function.result() {
        CType::Buffer => unless_null(b, function, result, optional),
        other => integer(other).map_or(result, |ty| from_machine(b, ty, result)),
    }
}

fn integer(ty: CType) -> Option<Machine> {
    ty.machine().filter(|ty| !ty.is_float())
}

fn apply(b: &mut Builder, prim: Prim, operands: &[Var]) -> Var {
    b.emit(Op::Prim(prim, operands.to_vec()))
}

fn to_machine(b: &mut Builder, ty: Machine, number: Var) -> Var {
    let converted = apply(b, Prim::FromInt(ty), &[number]);
    if ty != Machine::I64 {
        let back = apply(b, Prim::ToInt(ty, Sign::Signed), &[converted]);
        overflow_unless(b, Prim::Identical, [back, number]);
    }
    converted
}

fn from_machine(b: &mut Builder, ty: Machine, number: Var) -> Var {
    let converted = apply(b, Prim::ToInt(ty, Sign::Signed), &[number]);
    if ty == Machine::I64 {
        let back = apply(b, Prim::FromInt(ty), &[converted]);
        overflow_unless(b, Prim::MachineTest(ty, MachineTest::Equal), [back, number]);
    }
    converted
}

fn overflow_unless(b: &mut Builder, test: Prim, operands: [Var; 2]) {
    let (holds, fits, overflows) = (apply(b, test, &operands), b.label(), b.label());
    b.switch(holds, vec![(Test::Constant(Constant::Bool(true)), fits)], Some(overflows));
    b.enter(overflows);
    let overflow = b.emit(Op::Make(Builtin::Overflow.into(), Vec::new()));
    b.emit(Op::Raise(overflow));
    b.enter(fits);
}

/// A C function's string. `None` stands for a null pointer if it is `optional`; otherwise that raises `Failure`.
fn unless_null(b: &mut Builder, function: Foreign, result: Var, optional: bool) -> Var {
    let (found, null) = (b.label(), b.label());
    b.switch(result, vec![(Test::Kind(Kind::String), found)], Some(null));
    let (done, joined) = b.join(1);
    b.enter(found);
    let text = b.emit(Op::Prim(Prim::Expect(Kind::String), vec![result]));
    let value = if optional { b.emit(Op::Make(Builtin::Some.into(), vec![text])) } else { text };
    b.jump(done, &[value]);
    b.enter(null);
    if optional {
        let none = b.emit(Op::Make(Builtin::None.into(), Vec::new()));
        b.jump(done, &[none]);
    } else {
        let message = b.constant(Constant::String(format!("{}: returned NULL", function.name()).as_bytes().into()));
        let failure = b.emit(Op::Make(Builtin::Failure.into(), vec![message]));
        b.emit(Op::Raise(failure));
    }
    b.enter(done);
    joined[0]
}
