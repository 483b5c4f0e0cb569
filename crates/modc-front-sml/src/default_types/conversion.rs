//! What happens to a value that passes between the library and a program with other default types, or between
//! [a string and a vector](Inference::coerce).

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::DefaultTypes;
use crate::types::{AliasKind, Args, Base, Class, Head, Inference, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Side {
    Library,
    Program,
}

impl Side {
    pub fn other(self) -> Side {
        if self == Side::Library { Side::Program } else { Side::Library }
    }
}

/// Where in a value the two sides differ. It serves both directions.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Conversion {
    Same,
    /// With the program's type.
    Number(Base, Rounding),
    /// This side has this type of strings, and the other a vector of its characters.
    Text(Base, Side),
    Record(Arc<[Conversion]>),
    Function(Arc<[Conversion; 2]>),
    /// Of each element of a list, an option or a vector.
    Each(Base, Arc<Conversion>),
    /// A copy would not do, as for an `int ref`.
    Impossible,
}

/// What becomes of a number that the other side's type cannot hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Rounding {
    /// The library gets the nearest, which as an index or a size fails as the true one would. The program gets
    /// `Overflow`.
    Usual,
    /// The library gets the low bits.
    Wrap,
    /// The program gets the nearest too. That suits a limit such as `Array.maxLen`.
    Clamp,
}

impl Conversion {
    /// For a value that has this type in the library.
    pub fn of(ty: &Type, defaults: DefaultTypes, rounding: Rounding) -> Conversion {
        let rounding = match (ty.head(), rounding) {
            (Head::Function, Rounding::Clamp) => Rounding::Usual,
            _ => rounding,
        };
        let alias = if let Head::Alias(alias) = ty.head() { Some(alias.kind) } else { None };
        let parts = match (alias, Base::of(ty)) {
            (Some(AliasKind::Position), _) if let Some(base) = defaults.position() => {
                return Conversion::Number(base, rounding);
            }
            (Some(AliasKind::Sized | AliasKind::Position), _) => return Conversion::Same,
            (_, Some(base @ (Base::Int | Base::Word))) if defaults.counterpart(base) != base => {
                return Conversion::Number(defaults.counterpart(base), rounding);
            }
            _ => ty.args().iter().map(|arg| Conversion::of(arg, defaults, rounding)).collect(),
        };
        Conversion::of_parts(ty, parts)
    }

    /// For a value of this type, given those for the type's arguments.
    pub fn of_parts(ty: &Type, mut parts: Vec<Conversion>) -> Conversion {
        match (ty.head(), Base::of(ty)) {
            _ if parts.iter().all(|part| *part == Conversion::Same) => Conversion::Same,
            (Head::Alias(_), _) => parts.remove(0),
            (Head::Tuple | Head::Record(_), _) => Conversion::Record(parts.into()),
            (Head::Function, _) => Conversion::Function(Arc::new([parts.remove(0), parts.remove(0)])),
            (_, Some(base @ (Base::List | Base::Option | Base::Vector))) => {
                Conversion::Each(base, parts.remove(0).into())
            }
            _ => Conversion::Impossible,
        }
    }

    /// Those of a function's argument and of its result.
    pub fn sides(&self) -> [&Conversion; 2] {
        if let Conversion::Function(sides) = self { sides.each_ref() } else { [self, self] }
    }

    /// The type that a value has on this side, given the other's. What a signature hides stays unknown.
    pub fn retype(&self, ty: &Type, side: Side, types: &Inference) -> Type {
        let resolved = types.resolve(ty);
        let parts = match self {
            Conversion::Same => return ty.clone(),
            Conversion::Number(base, _) if side == Side::Program => return base.ty(),
            Conversion::Number(base, _) => {
                return if Class::WORDS.contains(*base) { Base::Word } else { Base::Int }.ty();
            }
            Conversion::Text(base, own) if *own == side => return base.ty(),
            Conversion::Text(Base::String, _) => return Base::Vector.applied_to(Base::Char.ty()),
            Conversion::Text(..) => return Base::Vector.applied_to(Base::WideChar.ty()),
            Conversion::Record(fields) if resolved.is_record() => &fields[..],
            Conversion::Function(sides) if *resolved.head() == Head::Function => &sides[..],
            Conversion::Each(base, element) if Base::of(resolved) == Some(*base) => std::slice::from_ref(&**element),
            _ => return Type::error(),
        };
        let args: Args = parts.iter().zip(resolved.args()).map(|(part, arg)| part.retype(arg, side, types)).collect();
        Type::new(resolved.head().clone(), args)
    }
}
