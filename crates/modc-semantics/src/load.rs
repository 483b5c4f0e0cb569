//! Turns Core into instructions, one for each statement and exit, with names resolved to indices.

use indexmap::IndexSet;
use modc_ir::{Block, BlockId, Exit, Foreign, Function, Kind, Module, Name, Op, Prim, Role, Service, Test, Var};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smol_str::SmolStr;

use crate::slots::{Slot, Slots};
use crate::value::{FunctionId, ShapeId, Shapes, Value};

pub(crate) struct Program<'m> {
    /// By [`FunctionId`]. The initializers among them are in the order in which they run.
    pub functions: Vec<LoadedFunction<'m>>,
    pub shapes: Shapes,
    pub globals: IndexSet<&'m Name, FxBuildHasher>,
}

pub(crate) struct LoadedFunction<'m> {
    pub function: &'m Function,
    pub is_library: bool,
    pub slots: usize,
    pub instructions: Vec<Instruction<'m>>,
    /// By instruction.
    pub origins: Vec<RaiseInfo>,
    /// By block.
    pub entries: Vec<BlockStart>,
}

/// What only a raise needs to know of an instruction.
pub(crate) struct RaiseInfo {
    pub var: Option<Var>,
    pub handler: Option<BlockId>,
}

pub(crate) struct BlockStart {
    pub start: usize,
    pub params: Box<[Slot]>,
}

pub(crate) enum Instruction<'m> {
    /// Stores the result of an operation.
    Let(Slot, Operation<'m>),
    Call {
        result: Slot,
        callee_and_args: Box<[Slot]>,
        dead: Box<[Slot]>,
    },
    TailCall {
        callee_and_args: Box<[Slot]>,
    },
    Raise {
        value: Slot,
        place: Option<Slot>,
    },
    Return(Slot),
    Jump(BlockId, Box<[Slot]>),
    Switch {
        value: Slot,
        cases: Box<[(Check<'m>, BlockId)]>,
    },
    Unreachable,
}

pub(crate) enum Operation<'m> {
    Constant(Value),
    Global(usize),
    SetGlobal(usize, Slot),
    Closure(FunctionId, Box<[Slot]>),
    Sibling(FunctionId),
    Captured(usize),
    Make(ShapeId, Box<[Slot]>),
    MakeMutable(ShapeId, Box<[Slot]>),
    List(Box<[Slot]>),
    Field(Slot, ShapeId, usize),
    SetField(Slot, ShapeId, usize, Slot),
    Select(Slot, &'m SmolStr),
    Replace(Slot, &'m SmolStr, Slot),
    Prim(Prim, [Slot; 3]),
    Service(Service, Box<[Slot]>),
    Foreign(Foreign, Box<[Slot]>),
    /// A read or a write at an address.
    Memory(Prim, [Slot; 2]),
}

pub(crate) enum Check<'m> {
    Constant(Value),
    Shape(ShapeId),
    Kind(Kind),
    HasField(&'m SmolStr),
    Default,
}

pub(crate) fn load<'m>(modules: &[&'m Module]) -> Program<'m> {
    let functions: Vec<&Function> = modules.iter().flat_map(|module| &module.functions).map(|it| &**it).collect();
    let ids = functions.iter().zip(0..).map(|(function, id)| (&function.name, (id, &function.role))).collect();
    let mut loader = Loader { ids, shapes: Shapes::new(), globals: IndexSet::default() };
    let functions = functions.into_iter().map(|function| loader.function(function)).collect();
    Program { functions, shapes: loader.shapes, globals: loader.globals }
}

struct Loader<'m> {
    ids: FxHashMap<&'m Name, (FunctionId, &'m Role)>,
    shapes: Shapes,
    globals: IndexSet<&'m Name, FxBuildHasher>,
}

impl<'m> Loader<'m> {
    fn function(&mut self, function: &'m Function) -> LoadedFunction<'m> {
        let slots = Slots::new(function);
        let (instructions, origins, entries) = Default::default();
        let is_library = function.is_library;
        let mut code = LoadedFunction { function, is_library, slots: slots.count, instructions, origins, entries };
        for block in function.blocks.values() {
            code.entries.push(BlockStart { start: code.instructions.len(), params: all(&slots, &block.params) });
            for (index, dead) in slots.dead_at_calls(function, block).into_iter().enumerate() {
                code.instructions.push(self.statement(block, index, dead, &slots));
                code.origins.push(RaiseInfo { var: Some(block.stmts[index].var), handler: block.handler });
            }
            code.instructions.push(self.exit(&block.exit, &slots));
            code.origins.push(RaiseInfo { var: None, handler: block.handler });
        }
        code
    }

    fn statement(&mut self, block: &'m Block, index: usize, dead: Box<[Slot]>, slots: &Slots) -> Instruction<'m> {
        let (result, op) = (slots.of(block.stmts[index].var), &block.stmts[index].op);
        let operands: Box<[Slot]> = op.operands().map(|var| slots.of(var)).collect();
        let operation = match op {
            Op::Apply(..) if block.is_tail_call(index) => return Instruction::TailCall { callee_and_args: operands },
            Op::Apply(..) => return Instruction::Call { result, callee_and_args: operands, dead },
            Op::Raise(_) | Op::Reraise(..) => {
                return Instruction::Raise { value: operands[0], place: operands.get(1).copied() };
            }
            Op::Constant(constant) => Operation::Constant(constant.into()),
            Op::Global(name) => match self.ids.get(name) {
                Some(&(id, Role::TopLevel)) => Operation::Constant(Value::Function(id)),
                _ => Operation::Global(self.globals.insert_full(name).0),
            },
            Op::SetGlobal(name, _) => Operation::SetGlobal(self.globals.insert_full(name).0, operands[0]),
            Op::Closure(name, _) if operands.is_empty() => Operation::Constant(Value::Function(self.ids[name].0)),
            Op::Closure(name, _) => Operation::Closure(self.ids[name].0, operands),
            Op::Sibling(name) => Operation::Sibling(self.ids[name].0),
            Op::Captured(index) => Operation::Captured(*index as usize),
            Op::Make(shape, _) if operands.is_empty() => Operation::Constant(Value::Atom(self.shapes.intern(shape))),
            Op::Make(shape, _) if shape.is_mutable() => Operation::MakeMutable(self.shapes.intern(shape), operands),
            Op::Make(shape, _) => Operation::Make(self.shapes.intern(shape), operands),
            Op::List(_) => Operation::List(operands),
            Op::Field(_, shape, index) => Operation::Field(operands[0], self.shapes.intern(shape), *index as usize),
            Op::SetField(_, shape, index, _) => {
                Operation::SetField(operands[0], self.shapes.intern(shape), *index as usize, operands[1])
            }
            Op::Select(_, name) => Operation::Select(operands[0], name),
            Op::Replace(_, name, _) => Operation::Replace(operands[0], name, operands[1]),
            Op::Prim(Prim::Service(service), _) => Operation::Service(*service, operands),
            Op::Prim(Prim::Foreign(function), _) => Operation::Foreign(*function, operands),
            Op::Prim(prim @ (Prim::ReadMemory(_) | Prim::WriteMemory(_)), _) => {
                Operation::Memory(*prim, [operands[0], operands[operands.len() - 1]])
            }
            Op::Prim(prim, _) => {
                Operation::Prim(*prim, [0, 1, 2].map(|index| operands.get(index).copied().unwrap_or(0)))
            }
        };
        Instruction::Let(result, operation)
    }

    fn exit(&mut self, exit: &'m Exit, slots: &Slots) -> Instruction<'m> {
        match exit {
            Exit::Return(value) => Instruction::Return(slots.of(*value)),
            Exit::Jump(target, args) => Instruction::Jump(*target, all(slots, args)),
            Exit::Try { body, .. } => Instruction::Jump(*body, Box::default()),
            Exit::Switch { value, cases, default } => {
                let cases = cases.iter().map(|(test, target)| (self.check(test), *target));
                let cases = cases.chain(default.map(|target| (Check::Default, target))).collect();
                Instruction::Switch { value: slots.of(*value), cases }
            }
            Exit::Unreachable => Instruction::Unreachable,
        }
    }

    fn check(&mut self, test: &'m Test) -> Check<'m> {
        match test {
            Test::Constant(constant) => Check::Constant(constant.into()),
            Test::Shape(shape) => Check::Shape(self.shapes.intern(shape)),
            Test::Kind(kind) => Check::Kind(*kind),
            Test::HasField(name) => Check::HasField(name),
        }
    }
}

fn all(slots: &Slots, vars: &[Var]) -> Box<[Slot]> {
    vars.iter().map(|&var| slots.of(var)).collect()
}
