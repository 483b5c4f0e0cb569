//! Programs whose `int`, `word` or `real` is another type than the Basis Library's.
//!
//! The library is written and compiled once, with an `int` and a `word` of 63 bits. Such a program gets a
//! [`LibraryView`] of it, in which `Int` is `Int32`, say, and `List.nth` takes an `Int32.int` that is
//! [converted](Conversion) on its way in.

mod conversion;
mod view;

use serde::{Deserialize, Serialize};

use crate::types::{Base, Class};
pub(crate) use conversion::{Conversion, Rounding, Side};
pub(crate) use view::LibraryView;

/// What `int`, `word` and `real` stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct DefaultTypes {
    int: Base,
    word: Base,
    real: Base,
}

impl Default for DefaultTypes {
    fn default() -> DefaultTypes {
        DefaultTypes { int: Base::Int, word: Base::Word, real: Base::Real }
    }
}

const CHOICES: [(&str, Base); 7] = [
    ("int32", Base::Int32),
    ("int64", Base::Int64),
    ("intinf", Base::IntInf),
    ("word32", Base::Word32),
    ("word64", Base::Word64),
    ("real32", Base::Real32),
    ("real64", Base::Real),
];

impl DefaultTypes {
    /// The words that [`DefaultTypes::with`] knows.
    pub fn choices() -> impl Iterator<Item = &'static str> {
        CHOICES.into_iter().map(|(name, _)| name)
    }

    /// With a type such as `int32` as the default of its kind.
    pub fn with(self, choice: &str) -> Option<DefaultTypes> {
        let (_, base) = CHOICES.into_iter().find(|(name, _)| *name == choice)?;
        Some(match base {
            _ if Class::INTEGERS.contains(base) => DefaultTypes { int: base, ..self },
            _ if Class::WORDS.contains(base) => DefaultTypes { word: base, ..self },
            _ => DefaultTypes { real: base, ..self },
        })
    }

    /// The choices for `int`, `word` and `real`. MLton has no word for 63 bits, so those count as 64.
    pub fn names(self) -> [&'static str; 3] {
        let name = |base: Base, nearest| CHOICES.into_iter().find(|it| it.1 == base).map_or(nearest, |it| it.0);
        [name(self.int, "int64"), name(self.word, "word64"), name(self.real, "real64")]
    }

    pub(crate) fn are_the_librarys(self) -> bool {
        self == DefaultTypes::default()
    }

    /// What the program has for one of the library's default types, and any other type itself.
    pub(crate) fn counterpart(self, base: Base) -> Base {
        match base {
            Base::Int => self.int,
            Base::Word => self.word,
            Base::Real => self.real,
            other => other,
        }
    }

    /// What `Position.int` is, unless it is the library's `int`. MLton's is `Int64.int`.
    pub(crate) fn position(self) -> Option<Base> {
        (self.int != Base::Int).then_some(Base::Int64)
    }

    /// The type that an overloaded literal or operator gets if nothing decides it.
    pub(crate) fn of_class(self, class: Class) -> Base {
        self.counterpart(class.default())
    }

    /// How messages call a built-in type.
    pub(crate) fn show(self, base: Base) -> &'static str {
        let sized = [(Base::Int, "Int63.int"), (Base::Word, "Word63.word"), (Base::Real, "Real64.real")];
        let renamed = sized.into_iter().find_map(|(own, name)| match self.counterpart(own) {
            default if default == base => Some(own.name()),
            _ => (own == base).then_some(name),
        });
        renamed.unwrap_or(base.name())
    }
}
