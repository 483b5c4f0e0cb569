//! Integers of any size, and wrapping integers of 64 bits.
//!
//! Each is a [sealed](crate::Builtin::SEALED) constructor around what the runtime or the processor computes with. Only
//! trusted code can name those, so no other can forge one. An integer that fits in 63 bits is never wrapped.

use serde::{Deserialize, Serialize};

/// An operation on integers of any size. The runtime's services `big_add` and so on say what each computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum IntegerOp {
    Add,
    Sub,
    Mul,
    Quot,
    Rem,
    Div,
    Mod,
    Gcd,
    And,
    Or,
    Xor,
    /// Its count is an integer of 63 bits.
    Shift,
    Compare,
    /// Takes a radix from 2 to 16, and raises `OutOfBounds` for any other.
    Digits,
}

impl IntegerOp {
    pub const ALL: [IntegerOp; 14] = {
        use IntegerOp::*;
        [Add, Sub, Mul, Quot, Rem, Div, Mod, Gcd, And, Or, Xor, Shift, Compare, Digits]
    };
}

/// An operation on integers of 64 bits. Arithmetic wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Int64Op {
    /// The low bits of an integer of any size.
    FromInteger,
    /// Takes it as signed.
    ToInteger,
    Add,
    Sub,
    Mul,
    /// Signed and toward zero. Like `Rem`, it may raise `DivideByZero`.
    Quot,
    Rem,
    And,
    Or,
    Xor,
    /// A shift takes its count as an integer of 63 bits, modulo 64.
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    Less,
    /// Like `Less`, but unsigned.
    Below,
}

impl Int64Op {
    pub const ALL: [Int64Op; 15] = {
        use Int64Op::*;
        [
            FromInteger,
            ToInteger,
            Add,
            Sub,
            Mul,
            Quot,
            Rem,
            And,
            Or,
            Xor,
            ShiftLeft,
            ShiftRight,
            ShiftRightSigned,
            Less,
            Below,
        ]
    };

    pub fn arity(self) -> usize {
        if matches!(self, Int64Op::FromInteger | Int64Op::ToInteger) { 1 } else { 2 }
    }
}
