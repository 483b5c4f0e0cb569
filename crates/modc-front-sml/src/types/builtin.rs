//! The types that no declaration could make, and the classes over which literals and operators are overloaded.

use std::sync::LazyLock;

use modc_plugin::Machine;
use num_bigint::BigInt;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::{AliasKind, Equality, Representation, Tycon, TyconInfo, Type};

macro_rules! bases {
    (
        $($base:ident $name:literal $shown:literal $arity:literal
            $equality:ident $representation:ident $(($machine:ident))?,)*
        [$($int:ident $word:ident $bits:literal,)*]
    ) => {
        /// A built-in type constructor.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub(crate) enum Base { $($base,)* $($int,)* $($word,)* }

        impl Base {
            const ALL: &[Base] = &[$(Base::$base,)* $(Base::$int,)* $(Base::$word,)*];

            /// The name by which the Basis Library knows it, and the one by which users do.
            fn names(self) -> (&'static str, &'static str) {
                match self {
                    $(Base::$base => ($name, $shown),)*
                    $(Base::$int => (concat!("int", $bits), concat!("Int", $bits, ".int")),)*
                    $(Base::$word => (concat!("word", $bits), concat!("Word", $bits, ".word")),)*
                }
            }

            fn properties(self) -> (usize, Equality, Representation) {
                match self {
                    $(Base::$base => {
                        ($arity, Equality::$equality, Representation::$representation $((Machine::$machine))?)
                    })*
                    $(Base::$int | Base::$word => (0, Equality::Always, Representation::of_width($bits)),)*
                }
            }

            /// The width of a fixed integer or word.
            pub fn bits(self) -> Option<u32> {
                match self {
                    $(Base::$int | Base::$word => Some($bits),)*
                    Base::Int | Base::Word => Some(63),
                    Base::Int64 | Base::Word64 => Some(64),
                    _ => None,
                }
            }
        }
    };
}

// A class's default is its first member here.
bases! {
    Int "int" "int" 0 Always Int,
    Int64 "int64" "Int64.int" 0 Always Machine(I64),
    IntInf "intinf" "IntInf.int" 0 Always Other,
    Word "word" "word" 0 Always Int,
    Word64 "word64" "Word64.word" 0 Always Machine(I64),
    Real "real" "real" 0 Never Machine(F64),
    Real32 "real32" "Real32.real" 0 Never Machine(F32),
    Char "char" "char" 0 Always Int,
    WideChar "widechar" "WideChar.char" 0 Always Int,
    String "string" "string" 0 Always String,
    WideString "widestring" "WideString.string" 0 Always String,
    Bytes "bytes" "bytes" 0 Always Identity,
    Pointer "pointer" "MLton.Pointer.t" 0 Always Machine(Address),
    Bool "bool" "bool" 0 Always Identity,
    Exn "exn" "exn" 0 Never Other,
    List "list" "list" 1 IfArguments Other,
    Option "option" "option" 1 IfArguments Other,
    Vector "vector" "vector" 1 IfArguments Other,
    Ref "ref" "ref" 1 Always Identity,
    Array "array" "array" 1 Always Identity,
    [
        Int1 Word1 1, Int2 Word2 2, Int3 Word3 3, Int4 Word4 4, Int5 Word5 5, Int6 Word6 6,
        Int7 Word7 7, Int8 Word8 8, Int9 Word9 9, Int10 Word10 10, Int11 Word11 11, Int12 Word12 12,
        Int13 Word13 13, Int14 Word14 14, Int15 Word15 15, Int16 Word16 16, Int17 Word17 17, Int18 Word18 18,
        Int19 Word19 19, Int20 Word20 20, Int21 Word21 21, Int22 Word22 22, Int23 Word23 23, Int24 Word24 24,
        Int25 Word25 25, Int26 Word26 26, Int27 Word27 27, Int28 Word28 28, Int29 Word29 29, Int30 Word30 30,
        Int31 Word31 31, Int32 Word32 32,
    ]
}

/// Each as a type function. Its index is its identity.
static TYPES: LazyLock<Vec<Type>> = LazyLock::new(|| {
    let make = |&base: &Base| {
        let ((arity, equality, representation), name) = (base.properties(), SmolStr::new_static(base.names().1));
        let info = TyconInfo::rigid(base as u64, name, arity, equality);
        Tycon::new(TyconInfo { representation: representation.into(), ..info }).as_function()
    };
    Base::ALL.iter().map(make).collect()
});

/// The library's names for its `int` and `word` where they do not follow the default types.
const SIZED_NAMES: [(&str, &str, AliasKind, Base); 3] = [
    ("int63", "Int63.int", AliasKind::Sized, Base::Int),
    ("word63", "Word63.word", AliasKind::Sized, Base::Word),
    ("position", "Position.int", AliasKind::Position, Base::Int),
];

impl Base {
    /// The type of one of [`SIZED_NAMES`].
    pub fn sized(name: &str) -> Option<Type> {
        let (_, shown, kind, base) = SIZED_NAMES.into_iter().find(|it| it.0 == name)?;
        Some(Type::alias(shown.into(), kind, base.ty()))
    }

    pub fn named(name: &str, in_library: bool) -> Option<Base> {
        Base::ALL.iter().copied().find(|base| base.names().0 == name).filter(|base| in_library || base.is_public())
    }

    /// Those that every file sees.
    pub fn public() -> impl Iterator<Item = Base> {
        Base::ALL.iter().copied().filter(|base| base.is_public())
    }

    /// Only the Basis Library sees those that users reach through a structure.
    fn is_public(self) -> bool {
        self.structure().is_none() && self != Base::Bytes
    }

    pub fn of(ty: &Type) -> Option<Base> {
        Base::ALL.get(usize::try_from(ty.tycon()?.id).ok()?).copied()
    }

    /// With its parameter, if it has one.
    pub fn ty(self) -> Type {
        TYPES[self as usize].clone()
    }

    pub fn applied_to(self, arg: Type) -> Type {
        Type::new(TYPES[self as usize].head().clone(), [arg].into_iter().collect())
    }

    pub fn arity(self) -> usize {
        self.properties().0
    }

    /// How users write it.
    pub fn name(self) -> &'static str {
        self.names().1
    }

    /// The structure that holds its operators, if they are not built in.
    pub fn structure(self) -> Option<&'static str> {
        Some(self.name().split_once('.')?.0)
    }

    /// The least and the greatest value of a fixed integer or word.
    pub fn range(self) -> Option<(BigInt, BigInt)> {
        let count = BigInt::from(1) << self.bits()?;
        let least: BigInt = if Class::INTEGERS.contains(self) { -(&count >> 1_u8) } else { BigInt::ZERO };
        Some((least.clone(), least + count - 1))
    }
}

/// A set of built-in types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class(u128);

impl Class {
    pub const INTEGERS: Class = Class::from_to(Base::Int, Base::IntInf).join(Class::from_to(Base::Int1, Base::Int32));
    pub const WORDS: Class = Class::from_to(Base::Word, Base::Word64).join(Class::from_to(Base::Word1, Base::Word32));
    pub const REALS: Class = Class::from_to(Base::Real, Base::Real32);
    pub const CHARS: Class = Class::from_to(Base::Char, Base::WideChar);
    pub const STRINGS: Class = Class::from_to(Base::String, Base::WideString);
    pub const WHOLE: Class = Class::INTEGERS.join(Class::WORDS);
    pub const SIGNED: Class = Class::INTEGERS.join(Class::REALS);
    pub const NUMBERS: Class = Class::WHOLE.join(Class::REALS);
    pub const ORDERED: Class = Class::NUMBERS.join(Class::CHARS).join(Class::STRINGS);
    pub const WITH_EQUALITY: Class = Class(!Class::REALS.0);

    const fn from_to(first: Base, last: Base) -> Class {
        Class((2 << last as u32) - (1 << first as u32))
    }

    const fn join(self, other: Class) -> Class {
        Class(self.0 | other.0)
    }

    pub fn contains(self, base: Base) -> bool {
        self.0 >> base as u32 & 1 != 0
    }

    /// `None` if they share nothing.
    pub fn meet(self, other: Class) -> Option<Class> {
        Some(Class(self.0 & other.0)).filter(|class| class.0 != 0)
    }

    pub fn default(self) -> Base {
        Base::ALL[self.0.trailing_zeros() as usize]
    }

    /// As in "int, word or real", where each stands for its kind in all sizes; `None` if there is just one kind.
    pub fn describe(self) -> Option<String> {
        let kinds = [Base::Int, Base::Word, Base::Real, Base::Char, Base::String];
        let names: Vec<&str> = kinds.into_iter().filter(|base| self.contains(*base)).map(Base::name).collect();
        let (last, others) = names.split_last().filter(|(_, others)| !others.is_empty())?;
        Some(format!("{} or {last}", others.join(", ")))
    }
}
