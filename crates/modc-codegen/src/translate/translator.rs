//! The state of one function's translation, and the helpers that all the other files use.

use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{self, Inst, InstBuilder, SourceLoc, StackSlot, Type, Value};
use cranelift_frontend::FunctionBuilder;
use modc_abi::origins::{ExceptionPlace, NodeId};
use modc_abi::value::POINTER_TAG;
use modc_low::{BlockId, Function, Operand, Origin, Program, Var};
use rustc_hash::FxHashMap;

use super::frame::{Frame, Location};
use super::origins::Gatherer;
use super::output::{InstMark, Translation};
use super::types::{WORD, clif_type};
use crate::plan::{Graph, Liveness, Stages};
use crate::processor::Processor;
use crate::reference::Reference;

pub(super) struct Translator<'a> {
    pub program: &'a Program,
    pub function: &'a Function,
    pub graph: &'a Graph,
    pub liveness: &'a Liveness,
    pub stages: Option<&'a Stages>,
    pub processor: &'a Processor,
    pub builder: FunctionBuilder<'a>,
    pub frame: Frame,
    /// By block.
    pub entries: Vec<BlockEntry>,
    pub block: BlockId,
    /// In the block: zero at its parameters, then each statement's number from one, then its exit's.
    pub position: u32,
    pub origin: Origin,
    /// That of the origin.
    pub node: Option<NodeId>,
    pub origins: Gatherer<'a>,
    /// By block, the origin of an exit that leads there.
    pub arrivals: Vec<Origin>,
    pub reserved: Option<Reserved>,
    pub floats: Vec<Floats>,
    /// The results that a test for overflow has already computed.
    pub fitted: FxHashMap<modc_low::Var, Value>,
    pub handler_record: Option<ir::StackSlot>,
    /// How many loops are around each Cranelift block.
    pub depths: SecondaryMap<ir::Block, u32>,
    pub callees: FxHashMap<Reference, ir::FuncRef>,
    pub symbols: FxHashMap<Reference, ir::GlobalValue>,
    pub output: Translation,
}

impl Translator<'_> {
    /// Gives the instructions that follow this origin, if it is one.
    pub(super) fn attribute_to(&mut self, origin: Origin) {
        if !origin.is_none() && !origin.is(self.origin) {
            self.origin = origin;
            let node = origin.id().map(|id| self.origins.node(id));
            self.attribute_to_node(node);
        }
    }

    pub(super) fn attribute_to_node(&mut self, node: Option<NodeId>) {
        self.node = node;
        let location = self.new_location(None);
        self.builder.set_srcloc(location);
    }

    /// That of an exception which the current statement raises.
    pub(super) fn place(&mut self) -> ExceptionPlace {
        self.origins.place(self.node)
    }

    fn new_location(&mut self, mark: Option<InstMark>) -> SourceLoc {
        self.output.locations.push((self.node, mark));
        SourceLoc::new(self.output.locations.len() as u32 - 1)
    }

    /// Constants are made anew at each use, so they become immediates and hold no register.
    pub(super) fn value(&mut self, operand: Operand) -> Value {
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
    pub(super) fn held_as(&self, var: Var) -> Type {
        clif_type(self.function.vars[var].ty)
    }

    pub(super) fn values(&mut self, operands: &[Operand]) -> smallvec::SmallVec<[Value; 8]> {
        operands.iter().map(|&operand| self.value(operand)).collect()
    }

    pub(super) fn word(&mut self, word: i64) -> Value {
        self.builder.ins().iconst(WORD, word)
    }

    /// The address of some data; for a static object, its tagged pointer.
    pub(super) fn address(&mut self, reference: Reference) -> Value {
        if !self.symbols.contains_key(&reference) {
            let offset = if matches!(reference, Reference::Static(_)) { POINTER_TAG } else { 0 };
            let name = self.external_name(reference);
            let data = ir::GlobalValueData::Symbol { name, offset: offset.into(), colocated: true, tls: false };
            self.symbols.insert(reference, self.builder.create_global_value(data));
        }
        self.builder.ins().symbol_value(WORD, self.symbols[&reference])
    }

    pub(super) fn external_name(&mut self, reference: Reference) -> ir::ExternalName {
        let name = self.output.references.name(reference);
        ir::ExternalName::user(self.builder.func.declare_imported_user_function(name))
    }

    /// A Cranelift block that is part of the current block, and as cold as it.
    pub(super) fn new_block(&mut self) -> ir::Block {
        self.new_block_like(self.block)
    }

    pub(super) fn new_block_like(&mut self, model: BlockId) -> ir::Block {
        let block = self.builder.create_block();
        self.depths[block] = self.liveness.loop_depth(model);
        if self.graph.is_cold(model) {
            self.builder.set_cold_block(block);
        }
        block
    }

    pub(super) fn new_cold_block(&mut self) -> ir::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// Marks the latest instruction.
    pub(super) fn mark(&mut self, mark: InstMark) {
        let block = self.builder.current_block();
        let inst = block.and_then(|block| self.builder.func.layout.last_inst(block)).expect("there is an instruction");
        let location = self.new_location(Some(mark));
        self.builder.func.set_srcloc(inst, location);
    }
}

/// How a block is entered. Each list of locations goes with the variables that are live into it.
#[derive(Default)]
pub struct BlockEntry {
    pub(crate) block: Option<ir::Block>,
    /// Where a wide join finds its arguments. It is no root, since nothing collects between a jump and its target.
    pub(crate) arguments: Option<StackSlot>,
    pub(crate) jumps: Vec<Jump>,
    /// Known for the arm of a branch, and for a loop's header once it is translated.
    pub(crate) locations: Option<Vec<Location>>,
}

impl BlockEntry {
    pub fn is_reached(&self) -> bool {
        self.block.is_some()
    }
}

pub(super) struct Jump {
    pub inst: Inst,
    pub is_cold: bool,
    pub locations: Vec<Location>,
}

/// Room in the nursery for the next objects of the current block.
#[derive(Clone, Copy)]
pub struct Reserved {
    pub(crate) start: Value,
    pub(crate) used: u32,
    pub(crate) bytes: u32,
}

/// Where some floats of a tuple are, until the block ends or the collector may run.
#[derive(Clone, Copy)]
pub struct Floats {
    pub(crate) tuple: Operand,
    /// A bit for each of their fields.
    pub(crate) fields: u32,
    /// Like a pointer to a tuple that has them in place.
    pub(crate) base: Value,
}
