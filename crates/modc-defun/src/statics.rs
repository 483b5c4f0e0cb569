//! The static objects of a program, each made once.

use modc_ir::Table;
use modc_low::{Operand, Static, StaticId};
use rustc_hash::FxHashMap;

pub enum Statics<'a> {
    Growing {
        table: &'a mut Table<Static>,
        index: &'a mut FxHashMap<Static, StaticId>,
    },
    /// Shared between threads. It notes that one was wanted which it does not have.
    Frozen {
        table: &'a Table<Static>,
        index: &'a FxHashMap<Static, StaticId>,
        missed: bool,
    },
}

impl Statics<'_> {
    pub fn table(&self) -> &Table<Static> {
        match self {
            Statics::Growing { table, .. } => table,
            Statics::Frozen { table, .. } => table,
        }
    }

    /// Gives `None` if the table is frozen and lacks it.
    pub fn intern(&mut self, item: Static) -> Option<Operand> {
        let id = match self {
            Statics::Growing { table, index } => index.entry(item).or_insert_with_key(|item| table.push(item.clone())),
            Statics::Frozen { index, missed, .. } => {
                let found = index.get(&item);
                *missed |= found.is_none();
                found?
            }
        };
        Some(Operand::Static(*id))
    }

    pub fn has_missed(&self) -> bool {
        matches!(self, Statics::Frozen { missed: true, .. })
    }
}
