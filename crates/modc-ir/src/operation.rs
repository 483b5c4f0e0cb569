//! The operations by name: the one vocabulary of `.core` text, the plugin and the libraries.
//!
//! The names are part of the stored format, so one is never removed or given another meaning.

use std::fmt;
use std::sync::LazyLock;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use crate::text::snake_case;
use crate::{
    Arith, BitOp, CType, Compare, Conversion, Foreign, Int64Op, IntegerOp, Keeps, Kind, Machine, MachineOp,
    MachineTest, Operands, Prim, Relation, Service, Sign, WordOp,
};

/// A primitive, or a few of them that the builder puts together. It displays as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Operation {
    Prim(Prim),
    /// Whether a value is of a testable kind.
    Is(Kind),
    /// Like the next three, it checks its operands even where it is trusted.
    Integer(IntegerOp),
    /// Whether a value is an integer of any size.
    IsInteger,
    Int64(Int64Op),
    IsInt64,
    /// Calls a function with the continuation, which is a function that never returns.
    CallCc,
}

/// The functions of C's mathematics, with their arities.
const MATHEMATICS: [(&str, usize); 13] = [
    ("floor", 1),
    ("ceil", 1),
    ("round", 1),
    ("sin", 1),
    ("cos", 1),
    ("tan", 1),
    ("asin", 1),
    ("acos", 1),
    ("atan", 1),
    ("exp", 1),
    ("log", 1),
    ("atan2", 2),
    ("pow", 2),
];

static BY_NAME: LazyLock<IndexMap<String, Operation, FxBuildHasher>> = LazyLock::new(|| {
    let tests = Kind::all().filter(|kind| kind.is_testable()).map(Operation::Is);
    let all = prims().into_iter().filter(|prim| prim.exists()).map(Operation::Prim);
    let numbers = IntegerOp::ALL.map(Operation::Integer).into_iter().chain(Int64Op::ALL.map(Operation::Int64));
    let others = [Operation::IsInteger, Operation::IsInt64, Operation::CallCc];
    all.chain(tests).chain(numbers).chain(others).map(|operation| (operation.to_string(), operation)).collect()
});

impl Operation {
    pub fn named(name: &str) -> Option<Operation> {
        BY_NAME.get(name).copied()
    }

    /// Every operation that has a name.
    pub fn all() -> impl Iterator<Item = (&'static str, Operation)> {
        BY_NAME.iter().map(|(name, operation)| (name.as_str(), *operation))
    }

    pub fn arity(self) -> usize {
        match self {
            Operation::Prim(prim) => prim.arity(),
            Operation::Integer(_) => 2,
            Operation::Int64(op) => op.arity(),
            Operation::Is(_) | Operation::IsInteger | Operation::IsInt64 | Operation::CallCc => 1,
        }
    }

    /// Whether the checks of [`Builder::operate_checked`](crate::Builder::operate_checked) leave it no way to corrupt
    /// memory.
    pub fn is_safe(self) -> bool {
        use Prim::*;
        let Operation::Prim(prim) = self else { return true };
        match prim {
            Trust(_) | Assume(_) | Alike | VectorEmpty | VectorMake => false,
            StringSet | WriteBytes(_) | ReadMemory(_) | WriteMemory(_) => false,
            // The processor traps on a divisor of zero.
            Machine(ty, MachineOp::Div | MachineOp::Mod | MachineOp::Quot | MachineOp::Rem) => ty.is_float(),
            Service(service) => SAFE_SERVICES.contains(&service),
            Foreign(function) => mathematics().any(|known| known == function),
            Expect(_) | Arith(..) | Modulo | Quot | Rem | Negate(_) | Compare(..) | Equal | Identical | Not => true,
            Bit(_) | Word(_) | Below | Machine(..) | MachineTest(..) | Convert(_) | FromInt(_) | ToInt(..) => true,
            FloatToInt | RefNew | RefGet | RefSet | ArrayEmpty | ArrayMake | ArrayLength | ArrayGet | ArraySet => true,
            Fits(_) | StringLength | StringGet | ReadBytes(_) => true,
        }
    }
}

const SAFE_SERVICES: &[Service] = {
    use Service::*;
    &[
        Show,
        Print,
        PrintError,
        Flush,
        Concat,
        Slice,
        Join,
        FromByte,
        Search,
        CompareRanges,
        CompareStrings,
        ReadLine,
        ReadAll,
        ReadFile,
        WriteFile,
        AppendFile,
        RemoveFile,
        FileExists,
        Argument,
        Environment,
        Clock,
        Exit,
        ParseFloat,
        FormatFloat,
        ShortestFloat,
        ProgramName,
        Abandon,
        Unlikely,
        OutOfLine,
    ]
};

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Operation::Prim(Prim::Foreign(function)) if self.is_safe() => f.write_str(function.name()),
            Operation::Prim(prim) => prim.fmt(f),
            Operation::Is(kind) => write!(f, "is_{kind}"),
            Operation::Integer(op) => write!(f, "integer_{}", snake_case(op)),
            Operation::IsInteger => f.write_str("is_integer"),
            Operation::Int64(op) => write!(f, "int64_{}", snake_case(op)),
            Operation::IsInt64 => f.write_str("is_int64"),
            Operation::CallCc => f.write_str("call_cc"),
        }
    }
}

fn mathematics() -> impl Iterator<Item = Foreign> {
    static ALL: LazyLock<Vec<Foreign>> = LazyLock::new(|| {
        let function = |(name, arity)| Foreign::new(name, vec![CType::DOUBLE; arity], CType::DOUBLE, true);
        MATHEMATICS.into_iter().filter_map(function).collect()
    });
    ALL.iter().copied()
}

fn prims() -> Vec<Prim> {
    use Prim::*;
    let mut all = vec![Modulo, Quot, Rem, Equal, Alike, Identical, Not, Below, FloatToInt, RefNew, RefGet, RefSet];
    all.extend([ArrayEmpty, ArrayMake, VectorEmpty, VectorMake, ArrayLength, ArrayGet, ArraySet]);
    all.extend([StringLength, StringGet, StringSet]);
    all.extend(Kind::all().flat_map(|kind| [Expect(kind), Trust(kind)]));
    for operands in [Operands::Any, Operands::Int, Operands::String] {
        use self::{Arith as A, Compare as C};
        all.extend([A::Add, A::Sub, A::Mul, A::Div].map(|op| Arith(op, operands)));
        all.extend([C::Less, C::LessOrEqual, C::Greater, C::GreaterOrEqual].map(|op| Compare(op, operands)));
        all.push(Negate(operands));
    }
    all.extend([self::Arith::Add, self::Arith::Sub, self::Arith::Mul].map(Fits));
    let relations = [Relation::Equal, Relation::Less, Relation::Greater];
    all.extend(relations.into_iter().flat_map(|relation| [Assume(relation), Assume(relation.negated())]));
    all.extend([BitOp::And, BitOp::Or, BitOp::Xor, BitOp::ShiftLeft, BitOp::ShiftRight].map(Bit));
    all.extend([WordOp::Add, WordOp::Sub, WordOp::Mul, WordOp::Div, WordOp::Mod, WordOp::ShiftRight].map(Word));
    for ty in self::Machine::ALL {
        all.extend(MachineOp::ALL.map(|op| Machine(ty, op)));
        all.extend(self::MachineTest::ALL.map(|test| MachineTest(ty, test)));
        all.extend([FromInt(ty), ToInt(ty, Sign::Signed), ToInt(ty, Sign::Unsigned)]);
        all.extend([ReadBytes(ty), WriteBytes(ty), ReadMemory(ty), WriteMemory(ty)]);
        for keeps in [Keeps::Bits, Keeps::Number] {
            all.extend(self::Machine::ALL.map(|to| Convert(Conversion { from: ty, to, keeps })));
        }
    }
    // From `Equal` on, only the compiler inserts them, but for one that the libraries name too.
    all.extend(self::Service::ALL.iter().take_while(|it| **it != self::Service::Equal).map(|it| Service(*it)));
    all.push(Service(self::Service::CompareStrings));
    all.extend(mathematics().map(Foreign));
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_primitives_share_a_name() {
        for prim in prims().into_iter().filter(|prim| prim.exists()) {
            let operation = Operation::Prim(prim);
            assert_eq!(Operation::named(&operation.to_string()), Some(operation));
        }
    }
}
