//! The primitive operations, and what each is in Core.

use modc_ir::{Arith, BitOp, Compare, Operands, Prim, Service};

macro_rules! primitives {
    ($($(#[doc = $doc:literal])* $name:ident => $core:expr,)*) => {
        /// An operation for [`Builder::primitive`](crate::Builder::primitive). These are the commonest of the
        /// [operations](crate::Operation), with names that the Rust compiler checks.
        ///
        /// Each checks the kinds of its operands and raises `TypeError`; the analysis removes the checks that cannot
        /// fail. One that only has an effect gives the empty tuple. [`Builtin`](crate::Builtin) lists what they raise.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Primitive { $($(#[doc = $doc])* $name,)* }

        impl Primitive {
            pub(crate) fn to_core(self) -> Prim {
                match self { $(Primitive::$name => $core,)* }
            }
        }
    };
}

primitives! {
    /// `a + b`, of two integers or two floats.
    Add => Prim::Arith(Arith::Add, Operands::Any),
    /// `a - b`, of two integers or two floats.
    Subtract => Prim::Arith(Arith::Sub, Operands::Any),
    /// `a * b`, of two integers or two floats.
    Multiply => Prim::Arith(Arith::Mul, Operands::Any),
    /// `a / b`, of two floats, or of two integers and rounded toward minus infinity.
    Divide => Prim::Arith(Arith::Div, Operands::Any),
    /// The remainder of two integers, with the divisor's sign.
    Modulo => Prim::Modulo,
    /// `-a`, of an integer or a float.
    Negate => Prim::Negate(Operands::Any),
    /// `a < b`, of two integers, floats or strings.
    Less => Prim::Compare(Compare::Less, Operands::Any),
    /// `a <= b`, of two integers, floats or strings.
    LessOrEqual => Prim::Compare(Compare::LessOrEqual, Operands::Any),
    /// `a > b`, of two integers, floats or strings.
    Greater => Prim::Compare(Compare::Greater, Operands::Any),
    /// `a >= b`, of two integers, floats or strings.
    GreaterOrEqual => Prim::Compare(Compare::GreaterOrEqual, Operands::Any),
    /// Compares two values by structure, and references, arrays and mutable data by identity. A function raises
    /// `TypeError`.
    Equal => Prim::Equal,
    /// The other boolean.
    Not => Prim::Not,
    /// `a & b`, of integers.
    BitAnd => Prim::Bit(BitOp::And),
    /// `a | b`, of integers.
    BitOr => Prim::Bit(BitOp::Or),
    /// `a ^ b`, of integers.
    BitXor => Prim::Bit(BitOp::Xor),
    /// `a << b`, wrapped to 63 bits. A count outside 0 to 62 shifts every bit out.
    ShiftLeft => Prim::Bit(BitOp::ShiftLeft),
    /// `a >> b`, keeping the sign. A count outside 0 to 62 shifts every bit out.
    ShiftRight => Prim::Bit(BitOp::ShiftRight),
    /// The float nearest to an integer.
    IntToFloat => Prim::INT_TO_FLOAT,
    /// A float rounded toward zero, or `Overflow`.
    FloatToInt => Prim::FloatToInt,
    /// The square root of a float.
    Sqrt => Prim::SQRT,
    /// A new mutable reference to a value.
    RefNew => Prim::RefNew,
    /// What a reference holds.
    RefGet => Prim::RefGet,
    /// Takes a reference and its new value.
    RefSet => Prim::RefSet,
    /// A new mutable array, from its length and the value of every element.
    ArrayMake => Prim::ArrayMake,
    /// The number of an array's elements.
    ArrayLength => Prim::ArrayLength,
    /// Takes an array and an index from zero.
    ArrayGet => Prim::ArrayGet,
    /// Takes an array, an index and the new element.
    ArraySet => Prim::ArraySet,
    /// The number of a string's bytes.
    StringLength => Prim::StringLength,
    /// The byte of a string at an index, as an integer.
    StringGet => Prim::StringGet,
    /// Two strings as one.
    StringConcat => Prim::Service(Service::Concat),
    /// Takes a string, the first index, and the index after the last.
    StringSlice => Prim::Service(Service::Slice),
    /// The string of one byte.
    StringFromByte => Prim::Service(Service::FromByte),
    /// The text of any value.
    Show => Prim::Service(Service::Show),
    /// Writes a string to standard output.
    Print => Prim::Service(Service::Print),
    /// Writes a string to standard error.
    PrintError => Prim::Service(Service::PrintError),
    /// Takes nothing, and gives the next line of standard input without its end, or `false`.
    ReadLine => Prim::Service(Service::ReadLine),
    /// The contents of the file at a path.
    ReadFile => Prim::Service(Service::ReadFile),
    /// Takes a path and the file's new contents.
    WriteFile => Prim::Service(Service::WriteFile),
    /// The command-line argument at an index, counted from the one after the program's name, or `false`.
    Argument => Prim::Service(Service::Argument),
    /// Ends the program with a status.
    Exit => Prim::Service(Service::Exit),
}
