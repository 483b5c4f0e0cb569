//! Calls of C functions and from them: the checks and conversions between this language's values and C's.

use modc_plugin::{Builder, Builtin, CType, Constant, Foreign, Machine, Test, Var};

/// If the result is `optional`, a null pointer gives `None`.
pub(crate) fn call(b: &mut Builder, function: Foreign, optional: bool, args: &[Var]) -> Var {
    let passed = pass(b, &function.params(), args);
    b.operate("before_c", &[]);
    let result = b.foreign(function, &passed);
    receive(b, function.result(), result, (!optional).then(|| format!("{}: returned NULL", function.name())))
}

/// Has C's calls of `definition` run `function`. A null pointer gives `None` for each of the `optional` parameters.
pub(crate) fn export(b: &mut Builder, definition: Foreign, optional: &[bool], function: Var) {
    let address = b.foreign(definition, &[]);
    let args = b.begin_callback(definition, address);
    let argument = |((ty, arg), &optional): ((CType, Var), &bool)| {
        receive(b, ty, arg, (!optional).then(|| format!("{}: was given NULL", definition.name())))
    };
    let mut args: Vec<Var> = definition.params().into_iter().zip(args).zip(optional).map(argument).collect();
    if args.is_empty() {
        args.push(b.unit());
    }
    let result = b.apply(function, &args);
    let result = pass(b, &[definition.result()], &[result])[0];
    b.end_callback(result);
}

fn pass(b: &mut Builder, types: &[CType], values: &[Var]) -> Vec<Var> {
    // Every kind is checked before any range.
    let check = |(&ty, &value): (&CType, &Var)| match ty {
        CType::Void => value,
        CType::String => b.operate("expect_string", &[value]),
        CType::DOUBLE => b.operate("expect_float", &[value]),
        _ => b.operate("expect_int", &[value]),
    };
    let checked: Vec<Var> = types.iter().zip(values).map(check).collect();
    types.iter().zip(checked).map(|(&ty, value)| integer(ty).map_or(value, |ty| to_machine(b, ty, value))).collect()
}

fn receive(b: &mut Builder, ty: CType, value: Var, complaint: Option<String>) -> Var {
    match ty {
        CType::String => unless_null(b, value, complaint),
        other => integer(other).map_or(value, |ty| from_machine(b, ty, value)),
    }
}

fn integer(ty: CType) -> Option<Machine> {
    if let CType::Machine(ty) = ty { Some(ty).filter(|ty| !ty.is_float()) } else { None }
}

fn to_machine(b: &mut Builder, ty: Machine, number: Var) -> Var {
    let converted = b.operate(&format!("{ty}_from_int"), &[number]);
    if ty != Machine::I64 {
        let back = b.operate(&format!("{ty}_signed_to_int"), &[converted]);
        overflow_unless(b, "identical", [back, number]);
    }
    converted
}

fn from_machine(b: &mut Builder, ty: Machine, number: Var) -> Var {
    let converted = b.operate(&format!("{ty}_signed_to_int"), &[number]);
    if ty == Machine::I64 {
        let back = b.operate("i64_from_int", &[converted]);
        overflow_unless(b, "i64_equal", [back, number]);
    }
    converted
}

fn overflow_unless(b: &mut Builder, test: &str, operands: [Var; 2]) {
    let (holds, fits, overflows) = (b.operate(test, &operands), b.label(), b.label());
    b.switch(holds, &[(Test::Constant(Constant::Bool(true)), fits)], Some(overflows));
    b.enter(overflows);
    let overflow = b.construct(&Builtin::Overflow.into(), &[]);
    b.raise(overflow);
    b.enter(fits);
}

/// A string from C. A null pointer raises `Failure` with the `complaint`; without one, the string is an option.
fn unless_null(b: &mut Builder, result: Var, complaint: Option<String>) -> Var {
    let (found, null) = (b.label(), b.label());
    b.switch(result, &[(Test::String, found)], Some(null));
    b.enter(found);
    let (done, joined) = b.join(1);
    let text = b.operate("expect_string", &[result]);
    let value = if complaint.is_none() { b.construct(&Builtin::Some.into(), &[text]) } else { text };
    b.jump(done, &[value]);
    b.enter(null);
    if let Some(complaint) = complaint {
        let message = b.constant(Constant::String(complaint.into()));
        let failure = b.construct(&Builtin::Failure.into(), &[message]);
        b.raise(failure);
    } else {
        let none = b.construct(&Builtin::None.into(), &[]);
        b.jump(done, &[none]);
    }
    b.enter(done);
    joined[0]
}
