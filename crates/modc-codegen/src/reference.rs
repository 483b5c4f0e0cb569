//! What code refers to outside itself, and how Cranelift names it.

use std::borrow::Cow;

use cranelift_codegen::ir::UserExternalName;
use modc_abi::layout::{CONTEXT_SYMBOL, Global, Routine, SYMBOL_PREFIX};
use modc_ir::Foreign;
use modc_low::{FunctionId, Program, SlotId, StaticId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reference {
    Function(FunctionId),
    /// The object's header.
    Static(StaticId),
    Slot(SlotId),
    Routine(Routine),
    Global(Global),
    Foreign(Foreign),
    /// A word that the loader sets to the address of a C symbol, which may be too far away for code to name.
    ForeignAddress(Foreign),
    /// The handler of the function's next call. Only unfinished code has it.
    Landing,
}

impl Reference {
    pub fn name(self, program: &Program) -> Cow<'_, str> {
        match self {
            Reference::Function(id) => program.functions[id].symbol.name.as_str().into(),
            Reference::Slot(id) => program.slots[id].symbol.name.as_str().into(),
            Reference::Static(id) => format!("s{}", id.index()).into(),
            Reference::Routine(routine) => format!("{SYMBOL_PREFIX}{}", routine.name()).into(),
            Reference::Foreign(function) => function.name().into(),
            Reference::ForeignAddress(symbol) => format!("&{}", symbol.name()).into(),
            Reference::Landing => "landing".into(),
            Reference::Global(global) => format!("{CONTEXT_SYMBOL}.{}", global.name()).into(),
        }
    }
}

/// The references of one function.
#[derive(Default)]
pub struct References {
    list: Vec<Reference>,
    indices: FxHashMap<Reference, u32>,
}

impl References {
    pub fn name(&mut self, reference: Reference) -> UserExternalName {
        let index = *self.indices.entry(reference).or_insert_with(|| {
            self.list.push(reference);
            self.list.len() as u32 - 1
        });
        UserExternalName::new(0, index)
    }

    pub fn all(&self) -> &[Reference] {
        &self.list
    }

    pub fn index(&self, reference: Reference) -> Option<u32> {
        self.indices.get(&reference).copied()
    }

    pub fn resolve(&self, name: &UserExternalName) -> Reference {
        self.list[name.index as usize]
    }
}
