//! What the report of an uncaught exception needs of the types, to show its argument.

use modc_plugin::Notation;

use super::Lowerer;
use crate::env::Con;
use crate::types::{Base, Class, Head, Type};

/// How many parts of a type are described. The rest are shown by their values alone.
const MAX_PARTS: usize = 64;

impl Lowerer<'_, '_> {
    /// Describes the argument of a constructor that is applied at this type.
    pub(super) fn describe_argument(&mut self, con: &Con, ty: &Type) {
        let (Some(constructor), Some(passing), [argument, result]) =
            (con.variant().and_then(|it| it.constructor.as_ref()), con.argument(), self.types.resolve(ty).args())
        else {
            return;
        };
        if !self.described.contains(constructor) {
            // One description serves every instance of a polymorphic type, so it leaves out what might be a parameter.
            let parameters = self.types.resolve(result).args().iter();
            let open: Vec<_> = parameters.map(|it| self.notation(it, &[], &mut { MAX_PARTS })).collect();
            let notation = self.notation(argument, &open, &mut { MAX_PARTS });
            self.b.show_argument(constructor, passing.width(), &notation);
            self.described.insert(constructor.clone());
        }
    }

    fn notation(&self, ty: &Type, open: &[Notation], budget: &mut usize) -> Notation {
        let Some(left) = budget.checked_sub(1) else { return Notation::Any };
        *budget = left;
        let ty = self.types.resolve(ty);
        let mut parts = ty.args().iter().map(|part| self.notation(part, open, budget));
        let notation = match (Base::of(ty), ty.head()) {
            (Some(Base::Char), _) => Notation::Char,
            (Some(Base::Real), _) => Notation::Real(64),
            (Some(Base::Real32), _) => Notation::Real(32),
            (Some(Base::IntInf), _) => Notation::BigInt,
            (Some(Base::List | Base::Option), _) => Notation::Container(parts.next().unwrap_or(Notation::Any).into()),
            (Some(base), _) if let Some(bits) = base.bits() => {
                if Class::WORDS.contains(base) {
                    Notation::Word(bits as u8)
                } else {
                    Notation::Int(bits as u8)
                }
            }
            (_, Head::Tuple) => Notation::Record(parts.map(|part| (String::new(), part)).collect()),
            (_, Head::Record(labels)) => Notation::Record(labels.iter().map(|it| it.to_string()).zip(parts).collect()),
            _ => Notation::Any,
        };
        if open.contains(&notation) { Notation::Any } else { notation }
    }
}
