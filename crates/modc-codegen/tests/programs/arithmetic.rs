//! Each operation against 128-bit arithmetic, with each operand as a variable and as a constant.

use modc_abi::value::{MAX_INT, MIN_INT};
use modc_low::{CheckedOp, IntOp, Op, Ty};

use crate::build::{Build, int};

const SAMPLES: [i64; 14] = [MIN_INT, -(1 << 40), -7, -1, 0, 1, 2, 3, 7, 62, 63, 1_000_000_007, 1 << 31, MAX_INT];

/// `model` gives the exact result, or `None` if the operation is not defined there.
fn check(op: Op, is_handled: bool, model: impl Fn(i128, i128) -> Option<i128>) {
    let (mut build, mut calls, mut lines) = (Build::default(), Vec::new(), Vec::new());
    let constants = SAMPLES.into_iter().flat_map(|n| [(Some(n), None), (None, Some(n))]);
    for (index, (left, right)) in constants.chain([(None, None)]).enumerate() {
        let function = build.declare(&format!("f{index}"), &[Ty::Scalar; 2], &[Ty::Value]);
        let mut body = build.body(function);
        let args = [left.map_or(body.param(0), int), right.map_or(body.param(1), int)];
        let result = if is_handled { body.catch(|body| body.scalar(op, &args)) } else { body.scalar(op, &args) };
        body.give(&[result]);
        for a in left.map_or(SAMPLES.to_vec(), |n| vec![n]) {
            for b in right.map_or(SAMPLES.to_vec(), |n| vec![n]) {
                let Some(exact) = model(a.into(), b.into()) else { continue };
                let wrapped = (exact as i64) << 1 >> 1;
                let raises = op.may_raise() && exact != wrapped.into();
                lines.push(if raises { "Overflow".into() } else { wrapped.to_string() });
                calls.push((function, [int(a), int(b)]));
            }
        }
    }
    build.main(|main| {
        for (function, args) in calls {
            let result = main.catch(|main| main.call(function, &args)[0]);
            main.println(result);
        }
    });
    build.expect(&lines);
}

fn floor(a: i128, b: i128) -> Option<i128> {
    (b != 0).then(|| (a * b.signum()).div_euclid(b.abs()))
}

#[test]
fn checked_operations_raise_exactly_on_overflow() {
    for is_handled in [false, true] {
        check(Op::Checked(CheckedOp::Add), is_handled, |a, b| Some(a + b));
        check(Op::Checked(CheckedOp::Sub), is_handled, |a, b| Some(a - b));
        check(Op::Checked(CheckedOp::Mul), is_handled, |a, b| Some(a * b));
    }
}

#[test]
fn division_rounds_down() {
    check(Op::Int(IntOp::Div), false, |a, b| floor(a, b).filter(|&quotient| quotient <= MAX_INT.into()));
    check(Op::Int(IntOp::Mod), false, |a, b| floor(a, b).map(|quotient| a - quotient * b));
    check(Op::Int(IntOp::DivNatural), false, |a, b| (a >= 0 && b > 0).then(|| a / b));
    check(Op::Int(IntOp::ModNatural), false, |a, b| (a >= 0 && b > 0).then(|| a % b));
}

#[test]
fn shifts_take_any_count_and_other_operations_wrap() {
    let count = |b: i128| if (0..63).contains(&b) { b } else { 63 };
    check(Op::Int(IntOp::ShiftLeft), false, |a, b| Some(a << count(b)));
    check(Op::Int(IntOp::ShiftRight), false, |a, b| Some(a >> count(b)));
    check(Op::Int(IntOp::Sub), false, |a, b| Some(a - b));
    check(Op::Int(IntOp::Mul), false, |a, b| Some(a * b));
}
