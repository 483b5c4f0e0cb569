//! A function of the first-order IR to Cranelift's IR.
//!
//! Blocks are translated in reverse postorder, and the instructions are chosen here, since Cranelift's optimiser
//! does not run. Cranelift knows nothing of the collector: `frame` saves variables around calls, and `edge`
//! reconciles where they are when paths join.

mod arith;
mod call;
mod check;
mod edge;
mod foreign;
mod frame;
mod machine;
mod memory;
mod origins;
mod output;
mod packed;
mod spill;
mod switch;
mod translator;
mod tuple;
mod types;

use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{self, InstBuilder, SourceLoc, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use modc_abi::layout::Global;
use modc_abi::origins::Origins;
use modc_low::{BlockId, Exit, Function, Op, Operand, Origin, Program, Stmt};
use rustc_hash::FxHashMap;

use crate::plan::{self, Graph, Liveness, Stages};
use crate::processor::Processor;
use crate::reference::{Reference, References};
use call::function_signature;
use frame::Frame;
use origins::Gatherer;
pub use output::{COLD, InstMark, Translation, TrapCheck, trap_for};
use translator::{BlockEntry, Translator};
use types::{MEMORY, UNREACHABLE_TRAP, WORD};

/// Fills the empty function `clif`.
pub fn translate(
    program: &Program,
    function: &Function,
    stages: Option<&Stages>,
    processor: &Processor,
    isa: &dyn TargetIsa,
    clif: &mut ir::Function,
    context: &mut FunctionBuilderContext,
) -> Translation {
    let graph = Graph::new(function);
    let liveness = Liveness::new(function, &graph);
    clif.signature = function_signature(function, processor);
    let mut builder = FunctionBuilder::new(clif, context);
    let mut translator = Translator {
        program,
        function,
        graph: &graph,
        liveness: &liveness,
        stages,
        processor,
        frame: Frame::new(function, &graph, &liveness, &mut builder),
        entries: function.blocks.ids().map(|_| BlockEntry::default()).collect(),
        builder,
        block: Function::ENTRY,
        position: 0,
        origin: Origin::NONE,
        node: None,
        origins: Gatherer::new(&program.origins),
        arrivals: vec![Origin::NONE; function.blocks.len()],
        reserved: None,
        floats: Vec::new(),
        fitted: FxHashMap::default(),
        handler_record: None,
        depths: SecondaryMap::new(),
        callees: FxHashMap::default(),
        symbols: FxHashMap::default(),
        output: Translation {
            locations: Vec::new(),
            origins: Origins::default(),
            placed: Vec::new(),
            references: References::default(),
        },
    };
    graph.order.iter().for_each(|&id| translator.translate_block(id));
    let Translator { mut builder, frame, output, origins, .. } = translator;
    frame.finish(builder.func);
    flag_cold_code(builder.func);
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    Translation { origins: origins.table, placed: origins.placed, ..output }
}

fn flag_cold_code(clif: &mut ir::Function) {
    let cold = clif.layout.blocks().filter(|block| clif.layout.is_cold(*block));
    for inst in cold.flat_map(|block| clif.layout.block_insts(block)).collect::<Vec<_>>() {
        clif.set_srcloc(inst, SourceLoc::new(clif.srcloc(inst).bits() | COLD));
    }
}

impl Translator<'_> {
    fn translate_block(&mut self, id: BlockId) {
        if id != Function::ENTRY && !self.entries[id.index()].is_reached() {
            return;
        }
        let block = &self.function.blocks[id];
        (self.block, self.position) = (id, 0);
        self.attribute_to(block.origins().find(|origin| !origin.is_none()).unwrap_or(self.arrivals[id.index()]));
        self.enter();
        self.floats.clear();
        for (index, stmt) in block.stmts.iter().enumerate() {
            self.position += 1;
            self.attribute_to(stmt.origin);
            self.announce_stage(index);
            if plan::may_collect(stmt) {
                self.floats.clear();
            }
            if plan::is_call(stmt) {
                self.call_stmt(stmt);
                continue;
            }
            let result = match plan::allocation(stmt) {
                Some((header, bytes)) => Some(self.allocate(header, bytes, &block.stmts[index..])),
                None if let Op::LoadFloat(field) = stmt.op => Some(self.load_float(field, &block.stmts[index..])),
                None => self.simple_stmt(stmt),
            };
            self.release(&stmt.args);
            stmt.results.iter().zip(result).for_each(|(&var, value)| self.define(var, value));
        }
        self.position += 1;
        self.attribute_to(block.exit_origin);
        self.announce_stage(block.stmts.len());
        block.exit.targets().for_each(|target| self.arrivals[target.index()] = self.origin);
        self.exit(&block.exit);
    }

    /// One that neither calls nor allocates.
    fn simple_stmt(&mut self, stmt: &Stmt) -> Option<Value> {
        let args = &stmt.args[..];
        let result_type = stmt.results.first().map_or(WORD, |&var| self.held_as(var));
        match stmt.op {
            Op::Int(_) if let Some(result) = self.fitted.remove(&stmt.results[0]) => return Some(result),
            Op::Int(op) => return Some(self.int_op(op, args[0], args[1])),
            Op::Checked(op) => return Some(self.checked_op(op, args[0], args[1])),
            Op::Machine(ty, op) => return Some(self.machine_op(ty, op, args)),
            Op::Convert(conversion) => return Some(self.convert(conversion, args[0])),
            Op::FromInt(ty) => return Some(self.machine_of_int(ty, args[0])),
            Op::ToInt(_, sign) => return Some(self.machine_to_int(sign, args[0])),
            Op::FloatToInt => return Some(self.float_to_int(args[0])),
            Op::Tag(ty) => return Some(self.tag(ty, args[0])),
            Op::Untag(ty) => return Some(self.untag(ty, args[0])),
            Op::Pass => return Some(self.pass_on(args[0])),
            Op::Opaque => return Some(self.value(args[0])),
            Op::GetPacked(..) | Op::ReadBytes(_) | Op::ReadMemory(_) => {
                let address = self.accessed(stmt.op, args);
                return Some(self.read(result_type, address));
            }
            Op::SetPacked(..) | Op::WriteBytes(_) | Op::WriteMemory(_) => {
                let address = self.accessed(stmt.op, args);
                self.write(args[args.len() - 1], address);
            }
            Op::Test(cond) => return Some(self.test(cond, args)),
            Op::Load(field) | Op::LoadMutable(field) => return Some(self.load_field(result_type, args[0], field)),
            Op::Get => return Some(self.load_element(result_type, args[0], args[1])),
            Op::GetByte => return Some(self.load_byte(args[0], args[1])),
            Op::Length => return Some(self.length(args[0])),
            Op::GetSlot(slot) => return Some(self.load_slot(result_type, slot)),
            Op::Guard(cond, fault) => self.guard(cond, args, fault),
            Op::Store(field) => self.store(args[0], Operand::Word(2 * i64::from(field)), args[1]),
            Op::Set => self.store(args[0], args[1], args[2]),
            Op::SetByte => self.store_byte(args[0], args[1], args[2]),
            Op::SetSlot(slot) => self.store_slot(slot, args[0]),
            Op::Count(kind) => {
                let (counts, offset) = (self.address(Reference::Global(Global::Counts)), 8 * kind as i32);
                let count = self.builder.ins().load(WORD, MEMORY, counts, offset);
                let count = self.builder.ins().iadd_imm_s(count, 1);
                self.builder.ins().store(MEMORY, count, counts, offset);
            }
            Op::Interrupted => {
                let address = self.address(Reference::Global(Global::Interrupted));
                let flag = self.builder.ins().load(WORD, MEMORY, address, 0);
                self.define(stmt.results[0], flag);
            }
            Op::LoadFloat(_) => unreachable!("it looks at the statements after it"),
            Op::Alloc(_) | Op::AllocMutable(_) | Op::NewArray(_) | Op::Call(_) | Op::Service(_) | Op::Foreign(_) => {
                unreachable!("this statement calls or allocates")
            }
        }
        None
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Return(args) => {
                let mut values = self.values(args);
                for (index, value) in values.iter_mut().enumerate() {
                    *value = self.bits_as(*value, self.builder.func.signature.returns[index].value_type);
                }
                self.builder.ins().return_(&values);
            }
            Exit::Jump(target, args) => {
                let values = self.values(args);
                self.jump(*target, &values, false);
            }
            Exit::Branch { cond: modc_low::Cond::Fits(op), args, yes, no } => self.branch_if_fits(*op, args, *yes, *no),
            Exit::Branch { cond, args, yes, no } => {
                let values = self.values(args);
                if !self.select(*cond, &values, *yes, *no) {
                    let (yes, no) = (self.arm(*yes), self.arm(*no));
                    self.branch(*cond, &values, yes, no);
                }
            }
            Exit::Match { value, cases, default } => {
                let value = self.value(*value);
                let cases: Vec<_> = cases.iter().map(|&(key, target)| (key, self.arm(target))).collect();
                let default = default.map(|target| self.arm(target));
                self.switch(value, &cases, default);
            }
            Exit::Try { body, .. } => self.jump(*body, &[], false),
            Exit::TailCall(callee, args) => self.tail_call(*callee, args),
            Exit::Raise(args) => {
                let values = self.values(args);
                self.raise(&values);
            }
            Exit::Unreachable => {
                self.builder.ins().trap(UNREACHABLE_TRAP);
            }
        }
    }
}
