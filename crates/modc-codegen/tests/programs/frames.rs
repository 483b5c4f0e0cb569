//! Roots in frames of unusual shapes.

use modc_abi::value::Header;
use modc_ir::{Machine, MachineOp};
use modc_low::{Callee, Cmp, Cond, Exit, FunctionId, IntOp, Op, Operand, Ty};

use crate::build::{Build, int};

/// A function that gives `(x, x)`.
fn pair(build: &mut Build) -> FunctionId {
    let pair = build.declare("pair", &[Ty::Value], &[Ty::Value]);
    let mut body = build.body(pair);
    let x = body.param(0);
    let result = body.tuple(&[x, x]);
    body.give(&[result]);
    pair
}

#[test]
fn a_function_with_thousands_of_live_values_keeps_them_all() {
    let mut build = Build::default();
    let pair = pair(&mut build);
    build.main(|main| {
        let items: Vec<Operand> = (0..3000).map(|n| main.catch(|main| main.call(pair, &[int(n)])[0])).collect();
        items.into_iter().for_each(|item| main.println(item));
    });
    build.expect(&(0..3000).map(|n| format!("({n}, {n})")).collect::<Vec<_>>());
}

#[test]
fn tail_calls_that_grow_and_shrink_the_arguments_keep_their_roots() {
    let mut build = Build::default();
    let pair = pair(&mut build);
    let results = [Ty::Value, Ty::FLOAT, Ty::Scalar];
    let narrow = build.declare("narrow", &[Ty::Scalar, Ty::Value, Ty::FLOAT], &results);
    let wide = build.declare("wide", &[&[Ty::Scalar, Ty::FLOAT][..], &[Ty::Value; 13]].concat(), &results);

    let mut body = build.body(narrow);
    let [n, kept, sum] = [0, 1, 2].map(|index| body.param(index));
    body.when(Cond::Word(Cmp::Eq), &[n, int(0)], |body| body.give(&[kept, sum, n]));
    let args: Vec<_> = [n, sum].into_iter().chain((0..12).map(|_| body.call(pair, &[n])[0])).chain([kept]).collect();
    body.exit(Exit::TailCall(Callee::Direct(wide), args.into()));

    let mut body = build.body(wide);
    let [n, sum, other, kept] = [0, 1, 13, 14].map(|index| body.param(index));
    let both = body.tuple(&[other, kept]);
    let (kept, n) = (body.value(Op::Load(1), &[both]), body.scalar(Op::Int(IntOp::Sub), &[n, int(1)]));
    let sum = body.stmt(&[Ty::FLOAT], Op::Machine(Machine::F64, MachineOp::Add), &[sum, Operand::float(0.5)])[0];
    body.exit(Exit::TailCall(Callee::Direct(narrow), [n, kept, sum][..].into()));

    build.main(|main| {
        let kept = main.call(pair, &[int(5)])[0];
        let results = main.catch(|main| {
            let results = main.call(narrow, &[int(20_000), kept, Operand::float(0.0)]);
            let sum = main.value(Op::Alloc(Header::BOX), &[results[1]]);
            main.tuple(&[results[0], sum, results[2], kept])
        });
        main.println(results);
    });
    build.expect(&["((5, 5), 10000.0, 0, (5, 5))".into()]);
}

/// Each level allocates before and after its call, and every 150th catches what the bottom raises and raises it on.
#[test]
fn raises_cross_the_watermark() {
    let mut build = Build::default();
    let descend = build.declare("descend", &[Ty::Scalar], &[Ty::Value]);
    let mut body = build.body(descend);
    let n = body.param(0);
    let own = body.tuple(&[n, n]);
    body.when(Cond::Word(Cmp::Eq), &[n, int(0)], |body| body.exit(Exit::Raise([own, int(0)])));
    let (below, phase) =
        (body.scalar(Op::Int(IntOp::Sub), &[n, int(1)]), body.scalar(Op::Int(IntOp::Mod), &[n, int(150)]));
    body.when(Cond::Word(Cmp::Eq), &[phase, int(0)], |body| {
        let caught = body.catch(|body| body.call(descend, &[below])[0]);
        let fresh = body.tuple(&[caught, own]);
        let again = body.catch(|body| body.call(descend, &[int(100)])[0]);
        let parts = [fresh, again].map(|part| body.value(Op::Load(0), &[part]));
        let terms = [parts[0], own].map(|part| body.scalar(Op::Load(0), &[part]));
        let sum = body.scalar(Op::Int(IntOp::Add), &terms);
        let raised = body.tuple(&[sum, parts[1]]);
        body.exit(Exit::Raise([raised, int(0)]));
    });
    let result = body.call(descend, &[below])[0];
    let result = body.tuple(&[result, own]);
    body.give(&[result]);
    build.main(|main| {
        let caught = main.catch(|main| main.call(descend, &[int(150_000)])[0]);
        main.println(caught);
    });
    build.expect(&[format!("({}, 0)", 150 * (1..=1000).sum::<i64>())]);
}
