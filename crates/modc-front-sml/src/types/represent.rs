//! Finds the [`Representation`] of a type.

use modc_plugin::limits::MAX_COLUMNS;
use modc_plugin::{Columns, Machine};
use smallvec::SmallVec;

use super::representation::Representation;
use super::{Base, Head, Inference, Type};

impl Inference {
    pub fn representation(&self, ty: &Type) -> Representation {
        let ty = self.resolve(ty);
        match (Base::of(ty), ty.args()) {
            (Some(base @ (Base::Array | Base::Vector)), [element])
                if let Some(element) = self.of_element(element).columns() =>
            {
                Representation::Packed { element, is_vector: base == Base::Vector }
            }
            _ => self.of_element(ty),
        }
    }

    /// Does not look into arrays.
    fn of_element(&self, ty: &Type) -> Representation {
        let ty = self.resolve(ty);
        if !ty.is_record() || !(2..=MAX_COLUMNS).contains(&ty.args().len()) {
            return self.of_field(ty);
        }
        let fields = ty.args().iter().map(|field| self.of_field(field));
        if fields.clone().all(|field| matches!(field, Representation::Any | Representation::Machine(_))) {
            let machines: Option<SmallVec<[Machine; MAX_COLUMNS]>> = fields.map(Representation::machine).collect();
            Representation::Tuple(machines.and_then(|machines| Columns::tuple(&machines)))
        } else {
            Representation::Other
        }
    }

    /// Does not look into tuples either.
    fn of_field(&self, ty: &Type) -> Representation {
        let ty = self.resolve(ty);
        match ty.head() {
            Head::Con(tycon) => tycon.representation(),
            Head::Tuple if ty.args().is_empty() => Representation::Identity,
            Head::Function => Representation::Other,
            _ if ty.is_record() => Representation::Other,
            _ => Representation::Any,
        }
    }
}
