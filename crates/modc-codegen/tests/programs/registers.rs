//! The limits of a processor's registers, and of the reach of its instructions.

use modc_abi::value::Header;
use modc_codegen::Target;
use modc_ir::{Machine, MachineOp, Sign};
use modc_low::{CallKind, Callee, Exit, IntOp, MAX_RESULTS, Op, Operand, Ty};

use crate::build::{Build, int};

/// aarch64 has registers for only six of them.
#[test]
fn a_function_may_give_the_most_results_as_integers() {
    let mut build = Build::default();
    let mut results = [Ty::Value; MAX_RESULTS];
    results[MAX_RESULTS - 1] = Ty::Machine(Machine::I8);
    let [inner, outer] = ["inner", "outer"].map(|name| build.declare(name, &[Ty::Scalar], &results));

    let mut body = build.body(inner);
    let n = body.param(0);
    let mut given: Vec<_> = (1..MAX_RESULTS).map(|index| body.tuple(&[n, int(index as i64)])).collect();
    given.extend(body.stmt(&results[MAX_RESULTS - 1..], Op::FromInt(Machine::I8), &[n]));
    body.give(&given);
    let mut body = build.body(outer);
    let n = body.param(0);
    body.exit(Exit::TailCall(Callee::Direct(inner), [n][..].into()));

    build.main(|main| {
        let last_two = main.catch(|main| {
            let [.., pair, byte] = main.call(outer, &[int(-3)])[..] else { unreachable!() };
            let number = main.scalar(Op::ToInt(Machine::I8, Sign::Signed), &[byte]);
            main.tuple(&[pair, number])
        });
        main.println(last_two);
        let all = main.call(inner, &[int(5)]);
        all[..MAX_RESULTS - 1].iter().for_each(|&pair| main.println(pair));
    });
    let pairs = (1..MAX_RESULTS).map(|index| format!("(5, {index})"));
    build.expect(&["((-3, 7), -3)".to_owned()].into_iter().chain(pairs).collect::<Vec<_>>());
}

#[test]
fn a_collection_and_the_write_barrier_keep_every_register() {
    const COUNT: i64 = 40;
    let mut build = Build::default();
    let work = build.declare("work", &[Ty::Scalar, Ty::FLOAT, Ty::Value], &[Ty::Value]);
    let mut body = build.body(work);
    let [n, x, cell] = [0, 1, 2].map(|index| body.param(index));
    let add = Op::Machine(Machine::F64, MachineOp::Add);
    let integers: Vec<_> = (0..COUNT).map(|i| body.scalar(Op::Int(IntOp::Mul), &[n, int(i)])).collect();
    let floats: Vec<_> = (0..COUNT).map(|i| body.stmt(&[Ty::FLOAT], add, &[x, Operand::float(i as f64)])[0]).collect();
    let young = body.tuple(&[n, n]);
    body.stmt(&[], Op::Store(0), &[cell, young]);
    let integer = integers.into_iter().reduce(|a, b| body.scalar(Op::Int(IntOp::Add), &[a, b])).unwrap();
    let float = floats.into_iter().reduce(|a, b| body.stmt(&[Ty::FLOAT], add, &[a, b])[0]).unwrap();
    let float = body.value(Op::Alloc(Header::BOX), &[float]);
    let sums = body.tuple(&[integer, float]);
    body.give(&[sums]);
    build.main(|main| {
        let cell = main.value(Op::AllocMutable(Header::tuple(1)), &[int(0)]);
        for _ in 0..3 {
            let sums = main.call(work, &[int(3), Operand::float(0.5), cell])[0];
            main.println(sums);
        }
    });
    build.expect(&vec!["(2340, 800.0)".to_owned(); 3]);
}

/// The handler is cold, so it comes after all the counting. One `adr` would not reach it.
#[test]
fn a_handler_may_be_more_than_a_megabyte_from_its_call() {
    let mut build = Build::default();
    let fail = build.declare("fail", &[], &[Ty::Value]);
    build.body(fail).exit(Exit::Raise([int(7), int(0)]));
    build.main(|main| {
        let caught = main.catch(|main| main.call(fail, &[])[0]);
        (0..60_000).for_each(|_| _ = main.stmt(&[], Op::Count(CallKind::Direct), &[]));
        main.println(caught);
    });
    let sizes = modc_codegen::function_sizes(&build.0, Target::Aarch64).unwrap();
    assert!(sizes.iter().any(|&(_, size)| size > 1 << 20));
    build.expect_on(Target::Aarch64, &["7".to_owned()]);
}
