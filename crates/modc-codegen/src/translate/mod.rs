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
mod packed;
mod switch;
mod tuple;

use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, SourceLoc, TrapCode, Type, Value, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use modc_abi::fault::Fault;
use modc_abi::layout::Global;
use modc_abi::origins::{NodeId, Origins, Place};
use modc_abi::value::POINTER_TAG;
use modc_low::{BlockId, Exit, Function, Op, Operand, Origin, Program, Stmt, Ty, Var};
use rustc_hash::FxHashMap;

use crate::plan::{self, Graph, Liveness, Stages};
use crate::reference::{Reference, References};
use crate::target::Machine;

const WORD: Type = types::I64;
/// For every access to memory. With `can_move`, a load could sink past a collection.
const MEMORY: MemFlagsData = MemFlagsData::trusted();
const UNREACHABLE_TRAP: TrapCode = TrapCode::unwrap_user(1);

/// Set in the source location of an instruction in a cold block.
pub const COLD: u32 = 1 << 30;

/// The trap of a [`Mark::Check`].
pub const fn trap_for(fault: Fault) -> TrapCode {
    TrapCode::unwrap_user(2 + fault as u8)
}

/// How checks outside any handler are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checks {
    /// As branches to cold blocks, which any target can compile.
    Branches,
    /// As traps, which need no blocks. Each [`Mark::Check`] is then linked to code that raises its fault.
    Traps,
}

/// An instruction to find again in the machine code.
#[derive(Hash)]
pub enum Mark {
    /// A call during which the collector may run. `bytes` is the room that it asks for.
    Call {
        roots: Vec<Run>,
        bytes: u32,
    },
    Check(Check),
    /// A jump through a table of so many entries.
    Table(usize),
    /// A branch that is the only use of the overflow result of the instruction before it.
    OverflowBranch,
}

/// Adjacent roots in a stack slot, counted in words.
#[derive(Clone, Copy, Hash)]
pub struct Run {
    pub area: ir::StackSlot,
    pub start: u32,
    pub length: u32,
}

/// A trap, and the fault that it raises.
#[derive(Clone, Copy, Hash)]
pub struct Check {
    pub fault: Fault,
    pub place: Place,
    /// It is the only use of the overflow result of the instruction before it.
    pub tests_overflow: bool,
}

pub struct Translation {
    /// By Cranelift source location.
    pub locations: Vec<(Option<NodeId>, Option<Mark>)>,
    /// It has no rows yet.
    pub origins: Origins,
    /// The nodes whose places the code holds.
    pub placed: Vec<NodeId>,
    pub references: References,
}

/// Fills the empty function `clif`.
pub fn translate(
    program: &Program,
    function: &Function,
    stages: Option<&Stages>,
    machine: &Machine,
    isa: &dyn TargetIsa,
    clif: &mut ir::Function,
    context: &mut FunctionBuilderContext,
) -> Translation {
    let graph = Graph::new(function);
    let liveness = Liveness::new(function, &graph);
    clif.signature = signature(function, machine);
    let mut builder = FunctionBuilder::new(clif, context);
    let mut translator = Translator {
        program,
        function,
        graph: &graph,
        liveness: &liveness,
        stages,
        machine,
        frame: frame::Frame::new(function, &graph, &liveness, &mut builder),
        entries: function.blocks.ids().map(|_| edge::Entry::default()).collect(),
        builder,
        block: Function::ENTRY,
        position: 0,
        origin: Origin::NONE,
        node: None,
        origins: origins::Gatherer::new(&program.origins),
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

/// Integer results for which the processor has no register travel in those for floats, which are enough for all.
fn signature(function: &Function, machine: &Machine) -> ir::Signature {
    let params = function.params.iter().map(|&param| clif_type(function.vars[param].ty));
    let mut integers = 0;
    let results = function.results.iter().map(|&ty| clif_type(ty)).map(|ty| {
        integers += usize::from(ty.is_int());
        if ty.is_int() && integers > machine.integer_results { types::F64 } else { ty }
    });
    call::signature(cranelift_codegen::isa::CallConv::Tail, params, results)
}

fn clif_type(ty: Ty) -> Type {
    ty.machine().map_or(WORD, machine::machine_type)
}

struct Translator<'a> {
    program: &'a Program,
    function: &'a Function,
    graph: &'a Graph,
    liveness: &'a Liveness,
    stages: Option<&'a Stages>,
    machine: &'a Machine,
    builder: FunctionBuilder<'a>,
    frame: frame::Frame,
    /// By block.
    entries: Vec<edge::Entry>,
    block: BlockId,
    /// In the block: zero at its parameters, then each statement's number from one, then its exit's.
    position: u32,
    origin: Origin,
    /// That of the origin.
    node: Option<NodeId>,
    origins: origins::Gatherer<'a>,
    /// By block, the origin of an exit that leads there.
    arrivals: Vec<Origin>,
    reserved: Option<memory::Reserved>,
    floats: Vec<tuple::Floats>,
    /// The results that a test for overflow has already computed.
    fitted: FxHashMap<modc_low::Var, Value>,
    handler_record: Option<ir::StackSlot>,
    /// How many loops are around each Cranelift block.
    depths: SecondaryMap<ir::Block, u32>,
    callees: FxHashMap<Reference, ir::FuncRef>,
    symbols: FxHashMap<Reference, ir::GlobalValue>,
    output: Translation,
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

    /// Gives the instructions that follow this origin, if it is one.
    fn attribute_to(&mut self, origin: Origin) {
        if !origin.is_none() && !origin.is(self.origin) {
            self.origin = origin;
            let node = origin.id().map(|id| self.origins.node(id));
            self.attribute_to_node(node);
        }
    }

    fn attribute_to_node(&mut self, node: Option<NodeId>) {
        self.node = node;
        let location = self.new_location(None);
        self.builder.set_srcloc(location);
    }

    /// That of an exception which the current statement raises.
    fn place(&mut self) -> Place {
        self.origins.place(self.node)
    }

    fn new_location(&mut self, mark: Option<Mark>) -> SourceLoc {
        self.output.locations.push((self.node, mark));
        SourceLoc::new(self.output.locations.len() as u32 - 1)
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

    /// Constants are made anew at each use, so they become immediates and hold no register.
    fn value(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Var(var) => self.fetch(var),
            Operand::Word(word) => self.word(word),
            Operand::Machine(ty, bits) => self.machine_constant(ty, bits),
            Operand::Static(id) => self.address(Reference::Static(id)),
            Operand::Place(id) => {
                let node = self.origins.node(id);
                let place = self.origins.place(Some(node));
                self.word(place.0)
            }
            Operand::Code(id) => {
                let function = self.function_ref(id);
                self.builder.ins().func_addr(WORD, function)
            }
        }
    }

    /// The type of the register that holds a variable.
    fn held_as(&self, var: Var) -> Type {
        clif_type(self.function.vars[var].ty)
    }

    fn values(&mut self, operands: &[Operand]) -> smallvec::SmallVec<[Value; 8]> {
        operands.iter().map(|&operand| self.value(operand)).collect()
    }

    fn word(&mut self, word: i64) -> Value {
        self.builder.ins().iconst(WORD, word)
    }

    /// The address of some data; for a static object, its tagged pointer.
    fn address(&mut self, reference: Reference) -> Value {
        if !self.symbols.contains_key(&reference) {
            let offset = if matches!(reference, Reference::Static(_)) { POINTER_TAG } else { 0 };
            let name = self.external_name(reference);
            let data = ir::GlobalValueData::Symbol { name, offset: offset.into(), colocated: true, tls: false };
            self.symbols.insert(reference, self.builder.create_global_value(data));
        }
        self.builder.ins().symbol_value(WORD, self.symbols[&reference])
    }

    fn external_name(&mut self, reference: Reference) -> ir::ExternalName {
        let name = self.output.references.name(reference);
        ir::ExternalName::user(self.builder.func.declare_imported_user_function(name))
    }

    /// A Cranelift block that is part of the current block, and as cold as it.
    fn new_block(&mut self) -> ir::Block {
        self.new_block_like(self.block)
    }

    fn new_block_like(&mut self, model: BlockId) -> ir::Block {
        let block = self.builder.create_block();
        self.depths[block] = self.liveness.loop_depth(model);
        if self.graph.is_cold(model) {
            self.builder.set_cold_block(block);
        }
        block
    }

    fn new_cold_block(&mut self) -> ir::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// Marks the latest instruction.
    fn mark(&mut self, mark: Mark) {
        let block = self.builder.current_block();
        let inst = block.and_then(|block| self.builder.func.layout.last_inst(block)).expect("there is an instruction");
        let location = self.new_location(Some(mark));
        self.builder.func.set_srcloc(inst, location);
    }
}
