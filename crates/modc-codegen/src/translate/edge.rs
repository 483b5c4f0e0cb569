//! Edges between blocks, and agreement on where the variables are when paths join.
//!
//! A jump is emitted at once, and noted with the locations of the variables. When its target's turn comes, the hot
//! jumps decide: a variable stays saved if all of them have saved it, and else is in a register. Loads and stores
//! are then inserted before the jumps that differ, so a path that calls pays for the join and its siblings do not.
//! A loop's header cannot wait for its back edges, and follows the plan's [`Carry`].

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{self, BlockArg, Inst, InstBuilder, InstructionData, StackSlotData, StackSlotKind, Value};
use modc_low::{BlockId, Function, Var};
use smallvec::SmallVec;

use super::frame::Location;
use super::translator::{Jump, Translator};
use super::types::WORD;
use crate::plan::Carry;

impl Translator<'_> {
    fn clif_block(&mut self, id: BlockId) -> ir::Block {
        if let Some(block) = self.entries[id.index()].block {
            return block;
        }
        let block = self.new_block_like(id);
        let params = &self.function.blocks[id].params;
        if self.graph.is_wide_join(id) && !params.is_empty() {
            let area = StackSlotData::new(StackSlotKind::ExplicitSlot, 8 * params.len() as u32, 3);
            self.entries[id.index()].arguments = Some(self.builder.create_sized_stack_slot(area));
        } else {
            params.iter().for_each(|&param| _ = self.builder.append_block_param(block, self.held_as(param)));
        }
        *self.entries[id.index()].block.insert(block)
    }

    fn locations_for(&self, target: BlockId) -> Vec<Location> {
        self.liveness.live_in(target).iter().map(|&var| self.frame.location(var)).collect()
    }

    /// The Cranelift block for a target that only the current block leads to. No variable may move afterwards.
    pub(super) fn arm(&mut self, target: BlockId) -> ir::Block {
        if self.entries[target.index()].locations.is_none() {
            self.entries[target.index()].locations = Some(self.locations_for(target));
        }
        self.clif_block(target)
    }

    pub(super) fn jump(&mut self, target: BlockId, mut args: &[Value], is_cold: bool) {
        let block = self.clif_block(target);
        if let Some(area) = self.entries[target.index()].arguments {
            for (index, &value) in (0..).zip(std::mem::take(&mut args)) {
                self.builder.ins().stack_store(WORD, value, area, 8 * index);
            }
        }
        let args: SmallVec<[BlockArg; 8]> = args.iter().map(|&value| value.into()).collect();
        let inst = self.builder.ins().jump(block, &args);
        let Some(header) = self.entries[target.index()].locations.take() else {
            let is_cold = is_cold || self.graph.is_cold(self.block);
            let locations = self.locations_for(target);
            return self.entries[target.index()].jumps.push(Jump { inst, is_cold, locations });
        };
        for (&var, wanted) in self.liveness.live_in(target).iter().zip(&header) {
            let location = self.frame.location(var);
            if let Some(value) = self.conform(inst, var, location, wanted.register.is_some(), wanted.saved) {
                self.pass(inst, value);
            }
        }
        self.entries[target.index()].locations = Some(header);
    }

    /// Starts the current block, and defines its parameters.
    pub(super) fn enter(&mut self) {
        let (id, function) = (self.block, self.function);
        let block = self.clif_block(id);
        let mut params = &function.blocks[id].params[..];
        if id == Function::ENTRY {
            self.builder.append_block_params_for_function_params(block);
            params = &function.params;
        }
        let is_header = self.graph.latches(id).next().is_some();
        let locations = self.entries[id.index()].locations.take().unwrap_or_else(|| self.join(block, is_header));
        self.builder.switch_to_block(block);
        self.start_tracking(locations.iter().copied());
        if id == Function::ENTRY {
            self.clear_residents();
        }
        for (index, &param) in params.iter().enumerate() {
            let ty = self.held_as(param);
            let value = match self.entries[id.index()].arguments {
                Some(area) => self.builder.ins().stack_load(WORD, ty, area, 8 * index as i32),
                None => self.builder.block_params(block)[index],
            };
            self.define(param, value);
        }
        self.entries[id.index()].locations = is_header.then_some(locations);
    }

    /// Decides where the variables are in the current block, and makes the jumps to it agree.
    fn join(&mut self, block: ir::Block, is_header: bool) -> Vec<Location> {
        let jumps = std::mem::take(&mut self.entries[self.block.index()].jumps);
        let all_cold = jumps.iter().all(|jump| jump.is_cold);
        let (live, carries) = (self.liveness.live_in(self.block), self.liveness.carries(self.block));
        let mut values = Vec::new();
        let decide = |(index, &var): (usize, &Var)| {
            let mut votes = jumps.iter().filter(|jump| all_cold || !jump.is_cold).map(|jump| jump.locations[index]);
            let all_saved = votes.clone().all(|location| location.saved);
            let (in_register, saved) = match carries.get(index) {
                Some(Carry::Register) => (true, false),
                Some(Carry::Slot) => (false, true),
                Some(Carry::Either) => (!all_saved, all_saved),
                None => (!all_saved || votes.all(|location| location.register.is_some()), all_saved),
            };
            values.clear();
            for jump in &jumps {
                values.extend(self.conform(jump.inst, var, jump.locations[index], in_register, saved));
            }
            let mut register = values.first().copied();
            if in_register && (is_header || values.iter().any(|&value| Some(value) != register)) {
                jumps.iter().zip(&values).for_each(|(jump, &value)| self.pass(jump.inst, value));
                register = Some(self.builder.append_block_param(block, self.held_as(var)));
            }
            Location { register, saved }
        };
        live.iter().enumerate().map(decide).collect()
    }

    /// Saves or loads a variable before a jump, as needed. Gives its value if it is to be in a register.
    fn conform(&mut self, jump: Inst, var: Var, from: Location, in_register: bool, saved: bool) -> Option<Value> {
        let ((area, offset), ty) = (self.frame.slot_of(var), self.held_as(var));
        let mut cursor = FuncCursor::new(self.builder.func).at_inst(jump);
        if let (Some(value), true) = (from.register, saved && !from.saved) {
            cursor.ins().stack_store(WORD, value, area, offset);
        }
        in_register.then(|| from.register.unwrap_or_else(|| cursor.ins().stack_load(WORD, ty, area, offset)))
    }

    fn pass(&mut self, jump: Inst, value: Value) {
        let dfg = &mut self.builder.func.dfg;
        if let InstructionData::Jump { destination, .. } = &mut dfg.insts[jump] {
            destination.append_argument(value, &mut dfg.value_lists);
        }
    }
}
