//! An abstract value in the form that a summary holds.

use std::fmt;

use modc_ir::Shape;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::scalars::Scalars;

/// An abstract value, with its objects named by module and key, each with its distance from this module.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Exported {
    pub scalars: Scalars,
    pub atoms: Vec<Shape>,
    pub objects: Vec<(SmolStr, u64, u8)>,
}

impl Exported {
    /// Keeps an order that does not depend on how the solver got there.
    pub fn join(&mut self, other: Exported) {
        self.scalars = self.scalars.join(other.scalars);
        self.atoms.extend(other.atoms);
        self.atoms.sort();
        self.atoms.dedup();
        self.objects.extend(other.objects);
        self.objects.sort();
        self.objects.dedup();
    }

    /// Each as text.
    pub fn members(&self) -> impl Iterator<Item = String> {
        let scalars = (!self.scalars.is_empty()).then(|| self.scalars.to_string());
        let objects = self.objects.iter().map(|(module, key, _)| format!("{module}@{:08x}", *key as u32));
        scalars.into_iter().chain(self.atoms.iter().map(Shape::to_string)).chain(objects)
    }
}

impl fmt::Display for Exported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.members().collect::<Vec<_>>().join(" | "))
    }
}
