//! Keeps a walk over a type from visiting a shared part twice.

use rustc_hash::FxHashMap;

use super::Type;

/// What a walk has found out about the nodes that it has seen. Most walks are short, and never need the table.
pub(crate) struct Memo<T> {
    steps: u32,
    /// Holds the nodes too, so that their addresses are not used again.
    seen: FxHashMap<(usize, usize), (Type, Type, T)>,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Memo { steps: 0, seen: FxHashMap::default() }
    }
}

impl<T: Clone> Memo<T> {
    pub fn steps(&self) -> u32 {
        self.steps
    }

    pub fn get(&mut self, ty: &Type) -> Option<T> {
        self.get_pair(ty, ty)
    }

    pub fn set(&mut self, ty: &Type, value: T) {
        self.set_pair(ty, ty, value);
    }

    fn get_pair(&mut self, a: &Type, b: &Type) -> Option<T> {
        self.steps = self.steps.saturating_add(1);
        (self.steps > FREE_STEPS).then(|| self.seen.get(&(a.address(), b.address())))?.map(|entry| entry.2.clone())
    }

    fn set_pair(&mut self, a: &Type, b: &Type, value: T) {
        if self.steps > FREE_STEPS {
            self.seen.insert((a.address(), b.address()), (a.clone(), b.clone(), value));
        }
    }
}

impl Memo<()> {
    pub fn is_first_visit(&mut self, a: &Type, b: &Type) -> bool {
        let is_first = self.get_pair(a, b).is_none();
        self.set_pair(a, b, ());
        is_first
    }
}

const FREE_STEPS: u32 = 200;
