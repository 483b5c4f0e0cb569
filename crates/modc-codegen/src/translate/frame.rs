//! Where each live variable is: in a register, in the frame, or both.
//!
//! A variable is stored at the first call that it lives across, and loaded at its first use after a call. So no
//! register holds a pointer while the collector runs, and a path without calls does not touch the frame:
//!
//! ```text
//! a = call f(x)     store y; a = call f(x)
//! b = call g(a)     b = call g(a)
//! return b, y       y = load; return b, y
//! ```
//!
//! Slots are chosen at definitions, greedily. In SSA form that keeps apart all variables that are live together.

use cranelift_codegen::ir::{self, StackSlot, StackSlotData, StackSlotKind, Value};
use cranelift_frontend::FunctionBuilder;
use modc_low::{Function, Ty, Var};

use super::output::RootRun;
use crate::plan::{Graph, Keep, Liveness};

#[derive(Clone, Copy, Default)]
pub struct Location {
    pub register: Option<Value>,
    pub saved: bool,
}

pub struct Frame {
    /// These three go by variable.
    pub locations: Vec<Location>,
    pub slots: Vec<u32>,
    pub last_use: Vec<u32>,
    /// The live variables but for residents, and some that have died lately.
    pub live: Vec<Var>,
    /// The residents, with the values first, and after them the shared slots.
    pub area: StackSlot,
    pub resident_roots: u32,
    residents: u32,
    words: u32,
    /// By the rank of a block. Empty without residents.
    pub spanned_by_loops: Vec<bool>,
}

impl Frame {
    pub fn new(function: &Function, graph: &Graph, liveness: &Liveness, builder: &mut FunctionBuilder<'_>) -> Frame {
        let count = function.vars.len();
        let residents = function.vars.ids().filter(|&var| matches!(liveness.keep(var), Keep::Resident { .. }));
        let (roots, others): (Vec<Var>, Vec<Var>) = residents.partition(|&var| function.vars[var].ty == Ty::Value);
        let mut slots = vec![0; count];
        (0..).zip(roots.iter().chain(&others)).for_each(|(slot, var)| slots[var.index()] = slot);
        let residents = (roots.len() + others.len()) as u32;
        Frame {
            locations: vec![Location::default(); count],
            slots,
            last_use: vec![0; count],
            live: Vec::new(),
            area: builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3)),
            resident_roots: roots.len() as u32,
            residents,
            words: residents,
            spanned_by_loops: if residents > 0 { graph.spanned_by_loops() } else { Vec::new() },
        }
    }

    pub fn finish(self, clif: &mut ir::Function) {
        clif.sized_stack_slots[self.area].size = 8 * self.words;
    }

    pub fn location(&self, var: Var) -> Location {
        self.locations[var.index()]
    }

    /// The stack slot and offset at which a variable is saved.
    pub fn slot_of(&self, var: Var) -> (StackSlot, i32) {
        (self.area, 8 * self.slots[var.index()] as i32)
    }

    /// Forgets the variables that are not used from this position on.
    pub fn keep_from(&mut self, position: u32) {
        self.live.retain(|var| self.last_use[var.index()] >= position);
    }

    /// The first `count` shared slots that are not `taken`.
    pub fn free_slots(&mut self, mut taken: Vec<u32>, count: usize) -> Vec<u32> {
        taken.sort_unstable();
        let free: Vec<u32> = (self.residents..).filter(|slot| taken.binary_search(slot).is_err()).take(count).collect();
        self.words = free.last().map_or(self.words, |&last| self.words.max(last + 1));
        free
    }

    /// The roots of a call: these slots, and the residents.
    pub fn roots(&self, mut slots: Vec<u32>) -> Vec<RootRun> {
        slots.sort_unstable();
        let residents = (self.resident_roots > 0).then_some((0, self.resident_roots));
        let runs = slots.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run.len() as u32));
        residents.into_iter().chain(runs).map(|(start, length)| RootRun { area: self.area, start, length }).collect()
    }
}
