//! Where code comes from: a statement of the source, and the calls through which that was inlined.

use std::hash::{Hash, Hasher};

use modc_abi::places::Site;
use rustc_hash::FxHashMap;

/// An entry of a program's [`Origins`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct OriginId(u32);

/// What backtraces, debuggers and profiles attribute some code to.
///
/// All origins are equal and hash alike, so none can keep the optimiser from merging code.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin(u32);

impl Origin {
    /// Code that the optimiser made. It belongs with the code around it.
    pub const NONE: Origin = Origin(0);
    /// Code that has no text, such as a dispatcher. It belongs to the call that leads to it.
    pub const CALLER: Origin = Origin(1);

    /// It has one unless it is either of those two.
    pub fn id(self) -> Option<OriginId> {
        self.0.checked_sub(2).map(OriginId)
    }

    pub(crate) fn bits(self) -> u32 {
        self.0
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

impl From<OriginId> for Origin {
    fn from(id: OriginId) -> Origin {
        Origin(id.0 + 2)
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Derivation {
    Written(Site),
    /// Either may have been inlined before, so inlining adds one entry for a statement however deep that lies.
    Inlined {
        code: OriginId,
        call: OriginId,
    },
}

/// Each entry names only earlier ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origins(Vec<Derivation>);

impl Origins {
    pub fn add(&mut self, derivation: Derivation) -> OriginId {
        self.0.push(derivation);
        OriginId(self.0.len() as u32 - 1)
    }

    pub fn has(&self, id: OriginId) -> bool {
        (id.0 as usize) < self.0.len()
    }

    pub fn get(&self, id: OriginId) -> Derivation {
        self.0[id.0 as usize]
    }

    /// The start of the source function into which all of an origin was inlined.
    pub fn start_of(&mut self, mut id: OriginId) -> OriginId {
        loop {
            match self.get(id) {
                Derivation::Written(site) => return self.add(Derivation::Written(Site { index: 0, ..site })),
                Derivation::Inlined { call, .. } => id = call,
            }
        }
    }

    /// Takes in an entry of another table, with those that it names. `copies` has what was taken before.
    pub fn copy(&mut self, from: &Origins, root: OriginId, copies: &mut FxHashMap<OriginId, OriginId>) -> OriginId {
        let mut stack = Vec::new();
        while !copies.contains_key(&root) {
            let id = stack.pop().unwrap_or(root);
            let copy = match from.get(id) {
                Derivation::Inlined { code, call } => match (copies.get(&code), copies.get(&call)) {
                    (Some(&code), Some(&call)) => Derivation::Inlined { code, call },
                    (first, _) => {
                        stack.extend([id, if first.is_none() { code } else { call }]);
                        continue;
                    }
                },
                written => written,
            };
            copies.insert(id, self.add(copy));
        }
        copies[&root]
    }
}
