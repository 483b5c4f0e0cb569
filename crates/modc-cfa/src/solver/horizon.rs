//! How far `auto` looks into other modules.
//!
//! The *distance* of a definition counts the borders between modules on the way to it, not counting the first. If a
//! module names `B.f`, whose body names `A.g`, then `B.f` is at 0 and `A.g` at 1. All that is at 0 is in sight, and
//! so is the library. The rest is taken nearest first, within a budget, and the closures that data holds within another.
//! Beyond that a function is opaque and an object is unknown.
//!
//! So the cost of a module does not grow with the program below it, and an edit reaches only the modules nearby.

use serde::{Deserialize, Serialize};

use crate::Analysis;

const MAX_DISTANCE: u8 = 10;
/// How much distant code a module may read, besides as much as its own.
const BASE_READING: i64 = 1_000;

#[derive(Serialize, Deserialize)]
pub(super) struct Horizon {
    /// The papers' analyses see everything.
    pub is_limited: bool,
    reading_left: i64,
    /// The same for the closures that distant data holds. They are read only as they flow, so what is merely named must
    /// not crowd them out.
    closures_left: i64,
}

impl Horizon {
    pub fn new(analysis: Analysis, size: u32) -> Horizon {
        let budget = BASE_READING + i64::from(size);
        Horizon { is_limited: analysis.splits(), reading_left: budget, closures_left: budget }
    }

    /// The distance of something in the module `to`, which something at `distance` in `from` names, unless `to` is the
    /// library's.
    pub fn step(&self, distance: u8, from: &str, to: &str) -> u8 {
        distance.saturating_add(u8::from(self.is_limited && from != to))
    }

    pub fn shows_data(&self, distance: u8) -> bool {
        distance <= MAX_DISTANCE
    }

    pub fn shows_code(&self, distance: u8) -> bool {
        distance == 0 || self.shows_data(distance) && self.reading_left > 0
    }

    pub fn shows_closure(&self, distance: u8) -> bool {
        distance == 0 || self.shows_data(distance) && self.closures_left > 0
    }

    pub fn note_closure(&mut self, distance: u8, size: u32) {
        self.closures_left -= if distance > 0 { i64::from(size) } else { 0 };
    }

    pub fn note_reading(&mut self, distance: u8, size: u32) {
        self.reading_left -= if distance > 0 { i64::from(size) } else { 0 };
    }
}
