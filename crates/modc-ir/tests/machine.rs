//! The operations on machine values, which the interpreter and the optimiser share, against Rust's own types.

use modc_ir::{Conversion, Keeps, Machine, MachineOp, MachineTest};

/// The ends of every width, and some bits at random.
fn samples(ty: Machine) -> Vec<u64> {
    let edges = [7, 15, 31, 63].into_iter().flat_map(|bit| [(1 << bit) - 1, 1 << bit, (1 << bit) + 1]);
    let others = [0, 1, 2, 9, 33, u64::MAX, u64::MAX - 1, 0x9e37_79b9_7f4a_7c15, 0x3ff8_0000_3fc0_0000];
    edges.chain(others).map(|bits| ty.wrap(bits)).collect()
}

fn pairs(ty: Machine) -> impl Iterator<Item = (u64, u64)> {
    samples(ty).into_iter().flat_map(move |a| samples(ty).into_iter().map(move |b| (a, b)))
}

macro_rules! integers {
    ($($name:ident $ty:ident $unsigned:ty, $signed:ty;)*) => {$(
        #[test]
        fn $name() {
            use MachineOp::*;
            for (a, b) in pairs(Machine::$ty) {
                let (u, v, x, y) = (a as $unsigned, b as $unsigned, a as $signed, b as $signed);
                let signed = |n: Option<$signed>| n.map(|n| n as $unsigned);
                let expected = [
                    (Add, Some(u.wrapping_add(v))),
                    (Sub, Some(u.wrapping_sub(v))),
                    (Mul, Some(u.wrapping_mul(v))),
                    (Div, u.checked_div(v)),
                    (Mod, u.checked_rem(v)),
                    (Neg, Some(u.wrapping_neg())),
                    (CheckedAdd, signed(x.checked_add(y))),
                    (CheckedSub, signed(x.checked_sub(y))),
                    (CheckedMul, signed(x.checked_mul(y))),
                    (Quot, signed(x.checked_div(y).filter(|_| y != -1))),
                    (Rem, signed(x.checked_rem(y).filter(|_| y != -1))),
                    (ShiftLeft, Some(u.wrapping_shl(v as u32))),
                    (ShiftRight, Some(u.wrapping_shr(v as u32))),
                    (ShiftRightSigned, signed(Some(x.wrapping_shr(v as u32)))),
                    (RotateLeft, Some(u.rotate_left(v as u32))),
                    (SwapBytes, Some(u.swap_bytes())),
                ];
                for (op, result) in expected {
                    assert_eq!(op.apply(Machine::$ty, a, b), result.map(u64::from), "{op:?} {a} {b}");
                }
                let holds = MachineTest::ALL.map(|test| test.holds(Machine::$ty, a, b));
                assert_eq!(holds, [u == v, x < y, x <= y, u < v], "{a} {b}");
                let extend = Conversion { from: Machine::$ty, to: Machine::I64, keeps: Keeps::Number };
                assert_eq!(extend.apply(a), i64::from(x) as u64);
            }
        }
    )*};
}

integers! {
    bytes I8 u8, i8;
    halves I16 u16, i16;
    words I32 u32, i32;
    longs I64 u64, i64;
    addresses Address u64, i64;
}

#[test]
fn floats_of_32_bits_round_once() {
    use MachineOp::*;
    for (a, b) in pairs(Machine::F32) {
        let (x, y) = (f32::from_bits(a as u32), f32::from_bits(b as u32));
        for (op, result) in [(Add, x + y), (Sub, x - y), (Mul, x * y), (Div, x / y), (Sqrt, x.sqrt()), (Neg, -x)] {
            let found = f32::from_bits(op.apply(Machine::F32, a, b).unwrap() as u32);
            assert!(found.to_bits() == result.to_bits() || found.is_nan() && result.is_nan(), "{op:?} {x} {y}");
        }
    }
    // By way of an `f64` it would lose its last bit, and then round down to even.
    let n = (1_i64 << 60) + (1 << 36) + 1;
    assert_eq!(Machine::F32.float(Machine::F32.of_int(n)), ((1_i64 << 60) + (1 << 37)) as f64);
}
