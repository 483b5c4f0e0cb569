//! How a literal is represented at each of its types.

use modc_plugin::limits::{MAX_INT, MIN_INT};
use modc_plugin::{Constant, Machine, Var};
use num_bigint::{BigInt, Sign};

use super::Lowerer;
use crate::syntax::ast::Literal;
use crate::types::{Base, Representation, Type};

impl Lowerer<'_, '_> {
    pub(super) fn constant(&self, literal: &Literal, ty: &Type) -> Constant {
        let base = Base::of(self.types.resolve(ty));
        match literal {
            Literal::Char(code) => Constant::Int((*code).into()),
            Literal::WideString(codes) => wide(codes.iter().copied()),
            Literal::String(bytes) if base == Some(Base::WideString) => wide(bytes.iter().map(|byte| u32::from(*byte))),
            Literal::String(bytes) => Constant::String(bytes.to_vec()),
            Literal::Real(_, value) if base == Some(Base::Real32) => {
                Constant::Machine(Machine::F32, value.to_bits().into())
            }
            Literal::Real(value, _) => Constant::Float(*value),
            Literal::Int(value) | Literal::Word(value) => {
                let magnitude = value.iter_u64_digits().next().unwrap_or(0);
                let bits = if value.sign() == Sign::Minus { magnitude.wrapping_neg() } else { magnitude };
                match base {
                    _ if let Some(ty) = self.types.representation(ty).machine() => Constant::Machine(ty, bits),
                    Some(Base::IntInf) if !(BigInt::from(MIN_INT)..=MAX_INT.into()).contains(value) => large(value),
                    // A word's top bit is an integer's sign.
                    _ => Constant::Int((bits as i64) << 1 >> 1),
                }
            }
        }
    }

    /// What fills an array whose elements of this type have not been set, so that it is packed as they will be.
    pub(super) fn blank(&mut self, ty: &Type) -> Var {
        match self.types.representation(ty) {
            Representation::Machine(ty) => self.b.constant(Constant::Machine(ty, 0)),
            Representation::Tuple(Some(columns)) => {
                let fields: Vec<Var> = columns.types().map(|ty| self.b.constant(Constant::Machine(ty, 0))).collect();
                self.b.tuple(&fields)
            }
            _ if Base::of(self.types.resolve(ty)) == Some(Base::Bool) => self.b.constant(Constant::Bool(false)),
            Representation::String => self.b.constant(Constant::String(Vec::new())),
            _ => self.b.constant(Constant::Int(0)),
        }
    }
}

/// The most significant byte comes first, so wide strings are ordered as their bytes are.
fn wide(codes: impl Iterator<Item = u32>) -> Constant {
    Constant::String(codes.flat_map(u32::to_be_bytes).collect())
}

/// A word for the sign, then the limbs.
fn large(value: &BigInt) -> Constant {
    let words = [u64::from(value.sign() == Sign::Minus)].into_iter().chain(value.iter_u64_digits());
    Constant::String(words.flat_map(u64::to_le_bytes).collect())
}
