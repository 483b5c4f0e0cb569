//! The exceptions that primitive operations raise.

use super::value::Builtin;

macro_rules! faults {
    ($($name:ident => $constructor:ident $message:literal,)*) => {
        /// Why a primitive operation failed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Fault { $($name,)* }

        impl Fault {
            /// Every fault, in the order of its discriminant.
            pub const ALL: &[Fault] = &[$(Fault::$name,)*];

            pub const fn constructor(self) -> Builtin {
                match self { $(Fault::$name => Builtin::$constructor,)* }
            }

            /// The constructor's field, if it has one.
            pub const fn message(self) -> &'static str {
                match self { $(Fault::$name => $message,)* }
            }
        }
    };
}

faults! {
    Overflow => Overflow "",
    DivideByZero => DivideByZero "",
    OutOfBounds => OutOfBounds "",
    NotFunction => TypeError "expected a function",
    NotInt => TypeError "expected an integer",
    NotFloat => TypeError "expected a float",
    NotBool => TypeError "expected a boolean",
    NotString => TypeError "expected a string",
    NotRef => TypeError "expected a reference",
    NotArray => TypeError "expected an array",
    NotNumber => TypeError "expected an integer or a float",
    NotNumbers => TypeError "expected two integers or two floats",
    NotOrdered => TypeError "expected two integers, two floats or two strings",
    NotStringList => TypeError "expected a list of strings",
    NoField => TypeError "expected a record that has this field",
    ComparedFunction => TypeError "functions cannot be compared",
}
