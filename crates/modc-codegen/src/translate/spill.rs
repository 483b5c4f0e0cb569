//! Stores and loads variables around calls, as [`super::frame`] describes.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, BlockArg, InstBuilder, Value};
use modc_abi::layout::Routine;
use modc_low::{Operand, Ty, Var};

use super::frame::Location;
use super::output::{InstMark, RootRun};
use super::translator::Translator;
use super::types::{MEMORY, WORD};
use crate::plan::Keep;

impl Translator<'_> {
    /// Starts the current block, with the locations of the variables that are live into it.
    pub(super) fn start_tracking(&mut self, locations: impl Iterator<Item = Location>) {
        let frame = &mut self.frame;
        self.liveness.last_uses(self.function, self.graph, self.block, &mut frame.last_use);
        frame.live.clear();
        frame.live.extend(self.liveness.live_in(self.block));
        frame.live.iter().zip(locations).for_each(|(var, location)| frame.locations[var.index()] = location);
    }

    /// The collector reads the residents' slots before they are set, so they start as zeros.
    pub(super) fn clear_residents(&mut self) {
        if self.frame.resident_roots == 0 {
            return;
        }
        let (again, done) = (self.new_block(), self.new_block());
        let start = self.builder.ins().stack_addr(WORD, self.frame.area, 0);
        let end = self.builder.ins().iadd_imm_s(start, 8 * i64::from(self.frame.resident_roots));
        let address = self.builder.append_block_param(again, WORD);
        self.builder.ins().jump(again, &[start.into()]);
        self.builder.switch_to_block(again);
        let zero = self.word(0);
        self.builder.ins().store(MEMORY, zero, address, 0);
        let next = self.builder.ins().iadd_imm_s(address, 8);
        let more = self.builder.ins().icmp(IntCC::NotEqual, next, end);
        self.builder.ins().brif(more, again, &[next.into()], done, &[]);
        self.builder.switch_to_block(done);
    }

    pub(super) fn define(&mut self, var: Var, value: Value) {
        let mut location = Location { register: Some(value), saved: false };
        match self.liveness.keep(var) {
            Keep::Resident { .. } => return self.save(var, value),
            Keep::Register => {}
            Keep::Spilled => self.choose_slot(var, self.position + 1),
            Keep::Reloaded => {
                self.choose_slot(var, self.position);
                self.save(var, value);
                location = Location { register: None, saved: true };
            }
        }
        self.frame.locations[var.index()] = location;
        self.frame.live.push(var);
    }

    /// Gives a variable a slot that none has which is used from `position` on.
    fn choose_slot(&mut self, var: Var, position: u32) {
        self.frame.keep_from(position);
        let others = self.frame.live.iter().filter(|&&other| self.liveness.keep(other) != Keep::Register);
        let taken = others.map(|other| self.frame.slots[other.index()]).collect();
        self.frame.slots[var.index()] = self.frame.free_slots(taken, 1)[0];
    }

    pub(super) fn fetch(&mut self, var: Var) -> Value {
        if let Some(value) = self.frame.location(var).register {
            return value;
        }
        let (area, offset) = self.frame.slot_of(var);
        let ty = self.held_as(var);
        let value = self.builder.ins().stack_load(WORD, ty, area, offset);
        if self.liveness.keep(var) == Keep::Spilled {
            self.frame.locations[var.index()].register = Some(value);
        }
        value
    }

    fn save(&mut self, var: Var, value: Value) {
        let (area, offset) = self.frame.slot_of(var);
        self.builder.ins().stack_store(WORD, value, area, offset);
    }

    /// Clears the residents that were just fetched for the last time, so that they keep nothing alive.
    pub(super) fn release(&mut self, operands: &[Operand]) {
        if self.frame.resident_roots == 0 || self.frame.spanned_by_loops[self.graph.rank(self.block)] {
            return;
        }
        // A landing block may come earlier in the order only if a loop spans this block, so none reads them.
        for var in operands.iter().filter_map(|operand| operand.as_var()) {
            let is_last = self.liveness.keep(var) == Keep::Resident { last_block: self.block }
                && self.frame.last_use[var.index()] == self.position;
            if is_last && self.function.vars[var].ty == Ty::Value {
                let zero = self.word(0);
                self.save(var, zero);
            }
        }
    }

    /// Saves the variables that outlive the current statement, a call, and gives the call's roots.
    pub(super) fn save_for_call(&mut self) -> Vec<RootRun> {
        self.frame.keep_from(self.position + 1);
        let mut roots = Vec::new();
        for index in 0..self.frame.live.len() {
            let var = self.frame.live[index];
            let saved = Location { register: None, saved: true };
            let before = std::mem::replace(&mut self.frame.locations[var.index()], saved);
            if let Location { register: Some(value), saved: false } = before {
                self.save(var, value);
            }
            if self.function.vars[var].ty == Ty::Value {
                roots.push(self.frame.slots[var.index()]);
            }
        }
        self.frame.roots(roots)
    }

    /// Fills the current block, a cold one, with a collection that makes room for `bytes` before the current
    /// statement. It preserves the registers, so only unsaved pointers go through the frame. They become parameters
    /// of `resume`. Gives their values before and after.
    pub(super) fn collect(&mut self, bytes: u32, resume: ir::Block) -> (Vec<BlockArg>, Vec<BlockArg>) {
        self.frame.keep_from(self.position);
        let (mut taken, mut roots, mut unsaved) = (Vec::new(), Vec::new(), Vec::new());
        for &var in &self.frame.live {
            let (location, slot) = (&mut self.frame.locations[var.index()], self.frame.slots[var.index()]);
            let is_root = self.function.vars[var].ty == Ty::Value;
            if location.saved {
                taken.push(slot);
                if is_root {
                    roots.push(slot);
                    location.register = None;
                }
            } else if is_root {
                unsaved.extend(location.register.replace(self.builder.append_block_param(resume, WORD)));
            }
        }
        let (area, scratch) = (self.frame.area, self.frame.free_slots(taken, unsaved.len()));
        for (&value, &slot) in unsaved.iter().zip(&scratch) {
            self.builder.ins().stack_store(WORD, value, area, 8 * slot as i32);
        }
        roots.extend(&scratch);
        self.call_routine(Routine::Collect, &[]);
        self.mark(InstMark::Call { roots: self.frame.roots(roots), bytes });
        let moved = scratch.iter().map(|&slot| self.builder.ins().stack_load(WORD, WORD, area, 8 * slot as i32).into());
        (unsaved.into_iter().map(BlockArg::from).collect(), moved.collect())
    }
}
