//! Calls of C functions and from them: the checks and conversions between this language's values and C's.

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
pub(crate) fn call(b: &mut Builder, function: Foreign, optional: bool, is_reentrant: bool, args: &[Var]) -> Var {
    let passed = pass(b, function.params(), args);
    if !function.is_pure() {
        apply(b, Prim::Service(Service::BeforeC), &[]);
    }
    let result =
        if is_reentrant { b.call_reentrant(function, &passed) } else { apply(b, Prim::Foreign(function), &passed) };
    receive(b, function.result(), result, (!optional).then(|| format!("{}: returned NULL", function.name())))
}

/// Has C's calls of what `definition` defines run `function`. A null pointer gives `None` for each of the `optional`
/// parameters.
pub(crate) fn export(b: &mut Builder, definition: Foreign, optional: &[bool], function: Var) {
    let export = definition.export().expect("it defines one");
    let variable = apply(b, Prim::Foreign(definition), &[]);
    b.set_export(export, variable, |b, args| {
        let argument = |((&ty, &arg), &optional): ((&CType, &Var), &bool)| {
            receive(b, ty, arg, (!optional).then(|| format!("{}: was given NULL", export.name)))
        };
        let mut args: Vec<Var> = export.params.iter().flatten().zip(args).zip(optional).map(argument).collect();
        if args.is_empty() {
            args.push(b.unit());
        }
        let result = b.emit(Op::Apply(function, args));
        pass(b, &[export.result], &[result])[0]
    });
}

fn pass(b: &mut Builder, types: &[CType], values: &[Var]) -> Vec<Var> {
    // Every kind is checked before any range.
    let checked: Vec<Var> = (types.iter().zip(values))
        .map(|(&ty, &value)| {
            let kind = if integer(ty).is_some() { Some(Kind::Int) } else { ty.kind() };
            kind.map_or(value, |kind| apply(b, Prim::Expect(kind), &[value]))
        })
        .collect();
    types.iter().zip(checked).map(|(&ty, value)| integer(ty).map_or(value, |ty| to_machine(b, ty, value))).collect()
}

fn receive(b: &mut Builder, ty: CType, value: Var, complaint: Option<String>) -> Var {
    match ty {
        CType::Buffer => unless_null(b, value, complaint),
        other => integer(other).map_or(value, |ty| from_machine(b, ty, value)),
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

/// A string from C. A null pointer raises `Failure` with the `complaint`; without one, the string is an option.
fn unless_null(b: &mut Builder, result: Var, complaint: Option<String>) -> Var {
    let (found, null) = (b.label(), b.label());
    b.switch(result, vec![(Test::Kind(Kind::String), found)], Some(null));
    let (done, joined) = b.join(1);
    b.enter(found);
    let text = b.emit(Op::Prim(Prim::Expect(Kind::String), vec![result]));
    let value = if complaint.is_none() { b.emit(Op::Make(Builtin::Some.into(), vec![text])) } else { text };
    b.jump(done, &[value]);
    b.enter(null);
    if let Some(complaint) = complaint {
        let message = b.constant(Constant::String(complaint.as_bytes().into()));
        let failure = b.emit(Op::Make(Builtin::Failure.into(), vec![message]));
        b.emit(Op::Raise(failure));
    } else {
        let none = b.emit(Op::Make(Builtin::None.into(), Vec::new()));
        b.jump(done, &[none]);
    }
    b.enter(done);
    joined[0]
}
