//! Where code comes from, for debuggers.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use crate::{Block, Place, Program};

/// The statement of the source to which a debugger attributes some code. It is always one of the module that owns
/// the function, since an object may not depend on where another module's text stands.
///
/// All origins are equal and hash alike, so none can keep the optimiser from merging code.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Origin(Place);

impl Origin {
    /// Code that the optimiser made. It belongs with the code around it.
    pub const NONE: Origin = Origin(0);
    /// Code that was cloned from another module. It belongs to the call that leads to it.
    pub const CALLER: Origin = Origin(-1);

    pub fn at(place: Place) -> Origin {
        Origin(place)
    }

    pub fn place(self) -> Option<Place> {
        (self.0 > 0).then_some(self.0)
    }

    pub fn is_none(self) -> bool {
        self.is(Origin::NONE)
    }

    /// Whether the two are really the same.
    pub fn is(self, other: Origin) -> bool {
        self.0 == other.0
    }

    pub fn or(self, other: Origin) -> Origin {
        if self.is_none() { other } else { self }
    }
}

impl PartialEq for Origin {
    fn eq(&self, _: &Origin) -> bool {
        true
    }
}

impl Eq for Origin {}

impl Hash for Origin {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Block {
    /// Those of its statements, and then its exit's.
    pub fn origins(&self) -> impl Iterator<Item = Origin> + '_ {
        self.stmts.iter().map(|stmt| stmt.origin).chain([self.exit_origin])
    }

    pub fn origins_mut(&mut self) -> impl Iterator<Item = &mut Origin> {
        self.stmts.iter_mut().map(|stmt| &mut stmt.origin).chain([&mut self.exit_origin])
    }
}

impl Program {
    /// What the program's own hash leaves out.
    pub fn origins(&self) -> impl Hash {
        let blocks = self.functions.values().flat_map(|function| function.blocks.values());
        blocks.flat_map(Block::origins).map(|origin| origin.0).collect::<Vec<_>>()
    }
}
