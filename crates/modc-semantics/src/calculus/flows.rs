//! The common form of all answers.

use std::collections::{BTreeMap, BTreeSet};

use super::{Ident, Label};

/// Where a value may be.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Point {
    Var(Ident),
    Expr(Label),
}

/// Which lambdas reach each point, with contexts and environments forgotten. A lambda is named by its parameter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flows {
    lambdas: BTreeMap<Point, BTreeSet<Ident>>,
    /// The points at `⊤`.
    unknown: BTreeSet<Point>,
}

impl Flows {
    pub fn add(&mut self, point: Point, lambda: Ident) {
        self.lambdas.entry(point).or_default().insert(lambda);
    }

    pub fn add_unknown(&mut self, point: Point) {
        self.unknown.insert(point);
    }

    /// The lambdas at a point; `None` for `⊤`.
    pub fn at(&self, point: &Point) -> Option<BTreeSet<Ident>> {
        (!self.unknown.contains(point)).then(|| self.lambdas.get(point).cloned().unwrap_or_default())
    }

    /// A point where this answer allows more than `other` does. There is none if `self ⊆ other`.
    pub fn exceeds(&self, other: &Flows) -> Option<&Point> {
        let mut points = self.lambdas.keys().chain(&self.unknown);
        points.find(|point| match (self.at(point), other.at(point)) {
            (_, None) => false,
            (None, Some(_)) => true,
            (Some(own), Some(allowed)) => !own.is_subset(&allowed),
        })
    }
}
