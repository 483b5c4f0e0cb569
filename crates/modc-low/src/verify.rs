//! Checks the invariants that the IR's types document:
//!
//! - symbols are unique, and exactly the imports have no blocks;
//! - a static has the fields that its header says, all constants that name only earlier statics;
//! - a variable is defined once, and its definition dominates its uses;
//! - each operation, jump, call and return has the right number of operands and results, and no two of the
//!   machine types and the tagged words are confused;
//! - only a jump's target has parameters or several predecessors, and nothing leads to the entry;
//! - a landing block has one `Try`, which dominates the blocks under it, and none of those returns.
//!
//! Unreachable blocks are not checked, and the order of blocks is free.

use modc_abi::packing::Packing;
use modc_abi::service::Type;
use modc_abi::value::{self, Header};
use modc_ir::Machine;
use rustc_hash::FxHashSet;

use crate::flow::Dominators;
use crate::print::Printer;
use crate::{
    Block, BlockId, Callee, Cond, Exit, Function, Key, Linkage, MAX_RESULTS, Op, Operand, Program, SlotId, Static,
    Stmt, Ty, Var,
};

type Check = Result<(), String>;

macro_rules! ensure {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(format!($($message)*));
        }
    };
}

/// Describes the first broken invariant, with the function, block and statement that break it.
pub fn verify(program: &Program) -> Result<(), String> {
    let mut names = FxHashSet::default();
    let functions = program.functions.values().map(|function| &function.symbol);
    for symbol in functions.chain(program.slots.values().map(|slot| &slot.symbol)) {
        ensure!(names.insert(&symbol.name), "the symbol {} is declared twice", symbol.name);
    }
    for (id, item) in program.statics.iter() {
        if let Static::Object(header, fields) = item {
            static_object(program, *header, fields, id.index()).map_err(|why| format!("s{}: {why}", id.index()))?;
        }
    }
    for slot in program.slots.values() {
        if let Some(operand) = slot.constant {
            let name = &slot.symbol.name;
            constant(program, operand, program.statics.len()).map_err(|why| format!("slot {name}: {why}"))?;
        }
    }
    for function in program.functions.values() {
        check_function(program, function).map_err(|why| format!("{}: {why}", function.symbol.name))?;
    }
    Ok(())
}

fn static_object(program: &Program, header: Header, fields: &[Operand], earlier: usize) -> Check {
    fields.iter().try_for_each(|&field| constant(program, field, earlier))?;
    let kind = |field: &Operand| if let Operand::Machine(ty, _) = field { Exactly(*ty) } else { Word };
    same_kinds("field", fields.iter().map(kind), field_kinds(header))
}

fn constant(program: &Program, operand: Operand, statics: usize) -> Check {
    match operand {
        Operand::Var(_) => return Err("a variable is no constant".into()),
        Operand::Word(word) => ensure!(!value::is_pointer(word), "the word {word:#x} looks like a pointer"),
        Operand::Static(id) => ensure!(id.index() < statics, "s{} is not defined yet", id.index()),
        Operand::Place(id) => ensure!(program.origins.has(id), "there is no origin {id:?}"),
        Operand::Code(id) => ensure!(id.index() < program.functions.len(), "there is no function {}", id.index()),
        Operand::Machine(ty, bits) => ensure!(ty.wrap(bits) == bits, "{bits:#x} does not fit an {ty}"),
    }
    Ok(())
}

/// What an operand or a result must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Expected {
    Word,
    Exactly(Machine),
    /// Any machine type.
    Raw,
    /// What a packed array's column of so many bytes can hold.
    Column(usize),
    Either,
}

use Expected::{Column, Either, Exactly, Raw, Word};

const FLOAT: Expected = Exactly(Machine::F64);

impl Expected {
    fn of(is_float: bool) -> Expected {
        if is_float { FLOAT } else { Word }
    }

    fn admits(self, found: Expected) -> bool {
        match (self, found) {
            (Either, _) | (Raw, Exactly(_)) | (Column(8), Word) => true,
            (Column(width), Exactly(ty)) => ty.bytes() == width,
            _ => self == found,
        }
    }
}

impl std::fmt::Display for Expected {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Word => f.write_str("a word"),
            Exactly(ty) => write!(f, "an {ty}"),
            Raw => f.write_str("a machine value"),
            Column(width) => write!(f, "a column of {width} bytes"),
            Either => f.write_str("anything"),
        }
    }
}

impl From<Ty> for Expected {
    fn from(ty: Ty) -> Expected {
        ty.machine().map_or(Word, Exactly)
    }
}

fn field_kinds(header: Header) -> impl ExactSizeIterator<Item = Expected> {
    let fields = if header.is_sequence() { header.length() } else { header.fields() };
    (0..fields).map(move |index| if !header.is_sequence() && header.is_raw(index) { Raw } else { Word })
}

fn column(packing: Packing, index: u8) -> Result<Expected, String> {
    let found = packing.columns().nth(index.into());
    found.map(|(_, width)| Column(width)).ok_or_else(|| "there is no such column".into())
}

fn same_kinds(
    what: &str,
    found: impl ExactSizeIterator<Item = Expected>,
    wanted: impl ExactSizeIterator<Item = Expected>,
) -> Check {
    ensure!(found.len() == wanted.len(), "expected {} {what}s, found {}", wanted.len(), found.len());
    for (index, (found, wanted)) in found.zip(wanted).enumerate() {
        ensure!(wanted.admits(found), "{what} {index} is {found}, not {wanted}");
    }
    Ok(())
}

fn check_function(program: &Program, function: &Function) -> Check {
    ensure!(function.results.len() <= MAX_RESULTS, "it has more than {MAX_RESULTS} results");
    let is_import = function.symbol.linkage == Linkage::Import;
    ensure!(function.blocks.is_empty() == is_import, "a function has blocks exactly if it is no import");
    for (id, block) in function.blocks.iter() {
        for target in block.exit.targets().chain(block.handler) {
            ensure!(
                target.index() < function.blocks.len(),
                "b{} names b{}, which is missing",
                id.index(),
                target.index()
            );
        }
    }
    let dominators = Dominators::new(function);
    let mut checker =
        Checker { program, function, dominators: &dominators, defined_in: vec![None; function.vars.len()] };
    checker.define(&function.params, Function::ENTRY)?;
    // A definition comes before the uses that it dominates in this order, so one walk does.
    dominators.order().iter().try_for_each(|&id| checker.block(id).map_err(|why| format!("b{}: {why}", id.index())))
}

struct Checker<'a> {
    program: &'a Program,
    function: &'a Function,
    dominators: &'a Dominators,
    /// The block that defines each variable met so far.
    defined_in: Vec<Option<BlockId>>,
}

impl Checker<'_> {
    fn block(&mut self, id: BlockId) -> Check {
        let (program, function) = (self.program, self.function);
        let block = &function.blocks[id];
        self.define(&block.params, id)?;
        self.edges_into(id, block)?;
        let printer = || Printer::new(program, Some(function));
        for stmt in &block.stmts {
            let checked = self.uses(&stmt.args, id).and_then(|()| self.define(&stmt.results, id));
            checked.and_then(|()| self.stmt(stmt)).map_err(|why| format!("`{}`: {why}", printer().stmt(stmt)))?;
        }
        let checked = self.uses(block.exit.operands(), id).and_then(|()| self.exit(block));
        checked.map_err(|why| format!("`{}`: {why}", printer().exit(&block.exit)))
    }

    fn define(&mut self, vars: &[Var], block: BlockId) -> Check {
        for var in vars {
            ensure!(var.index() < self.defined_in.len(), "v{} is not declared", var.index());
            ensure!(self.defined_in[var.index()].replace(block).is_none(), "v{} is defined twice", var.index());
        }
        Ok(())
    }

    fn uses(&self, operands: &[Operand], block: BlockId) -> Check {
        for &operand in operands {
            let Operand::Var(var) = operand else {
                constant(self.program, operand, self.program.statics.len())?;
                continue;
            };
            let def_block = self.defined_in.get(var.index()).copied().flatten();
            let is_visible = def_block.is_some_and(|def_block| self.dominators.dominates(def_block, block));
            ensure!(is_visible, "no definition of v{} dominates this use", var.index());
        }
        Ok(())
    }

    /// The block whose `Try` names this landing block.
    fn try_of(&self, landing: BlockId) -> Option<BlockId> {
        let &[from] = self.dominators.predecessors(landing) else { return None };
        matches!(self.function.blocks[from].exit, Exit::Try { landing: named, .. } if named == landing).then_some(from)
    }

    fn edges_into(&self, id: BlockId, block: &Block) -> Check {
        let predecessors = self.dominators.predecessors(id);
        let is_jump = |&from: &BlockId| matches!(self.function.blocks[from].exit, Exit::Jump(..));
        if id == Function::ENTRY {
            ensure!(predecessors.is_empty() && block.params.is_empty(), "the entry has predecessors or parameters");
        } else if self.try_of(id).is_some() {
            same_kinds("landing parameter", self.var_kinds(&block.params), [Word, Word].into_iter())?;
        } else if !predecessors.iter().all(is_jump) {
            ensure!(predecessors.len() == 1, "it has several predecessors, and not all of them jump");
            ensure!(block.params.is_empty(), "it has parameters, but is not the target of a jump");
        }
        if let Some(landing) = block.handler {
            let is_inside = self.try_of(landing).is_some_and(|from| from != id && self.dominators.dominates(from, id));
            ensure!(is_inside, "no `try` with the landing block b{} dominates it", landing.index());
        }
        Ok(())
    }

    fn var_kinds(&self, vars: &[Var]) -> impl ExactSizeIterator<Item = Expected> {
        vars.iter().map(|&var| self.function.vars[var].ty.into())
    }

    fn operands(&self, args: &[Operand], wanted: impl ExactSizeIterator<Item = Expected>) -> Check {
        same_kinds("operand", args.iter().map(|&arg| self.function.type_of(arg).into()), wanted)
    }

    fn slot(&self, id: SlotId) -> Result<&crate::Slot, String> {
        ensure!(id.index() < self.program.slots.len(), "there is no such slot");
        Ok(&self.program.slots[id])
    }

    fn stmt(&self, stmt: &Stmt) -> Check {
        let results = self.var_kinds(&stmt.results);
        let (args, result): (&[Expected], Option<Expected>) = match stmt.op {
            Op::Int(_) | Op::Checked(_) | Op::GetByte => (&[Word, Word], Some(Word)),
            Op::Machine(ty, op) => {
                ensure!(op.exists_for(ty), "there is no such operation");
                (&[Exactly(ty); 2][..op.arity()], Some(Exactly(ty)))
            }
            Op::Opaque => {
                self.operands(&stmt.args, self.var_kinds(&stmt.results))?;
                return same_kinds("result", results, [Either].into_iter());
            }
            Op::Convert(conversion) => {
                ensure!(conversion.exists(), "there is no such conversion");
                (&[Exactly(conversion.from)], Some(Exactly(conversion.to)))
            }
            Op::Tag(ty) | Op::Untag(ty) if ty.is_boxed() => return Err(format!("an {ty} has no immediate")),
            Op::ToInt(ty, _) if ty.is_float() => return Err(format!("an {ty} is no integer")),
            Op::FromInt(ty) | Op::Untag(ty) => (&[Word], Some(Exactly(ty))),
            Op::ToInt(ty, _) | Op::Tag(ty) => (&[Exactly(ty)], Some(Word)),
            Op::FloatToInt => (&[FLOAT], Some(Word)),
            Op::Test(cond) | Op::Guard(cond, _) => {
                self.cond(cond, &stmt.args)?;
                return same_kinds("result", results, matches!(stmt.op, Op::Test(_)).then_some(Word).into_iter());
            }
            Op::Load(_) | Op::LoadMutable(_) => (&[Word], Some(Either)),
            Op::LoadFloat(_) => (&[Word], Some(FLOAT)),
            Op::Store(_) => (&[Word, Either], None),
            Op::NewArray(header) if header.class() == value::Class::Packed => {
                let columns = header.packing().columns().map(|(_, width)| Column(width));
                (&[Word].into_iter().chain(columns).collect::<Vec<_>>(), Some(Word))
            }
            Op::GetPacked(packing, index) => (&[Word, Word], Some(column(packing, index)?)),
            Op::SetPacked(packing, index) => (&[Word, Word, column(packing, index)?], None),
            Op::ReadBytes(ty) => (&[Word, Word], Some(Exactly(ty))),
            Op::WriteBytes(ty) => (&[Word, Word, Exactly(ty)], None),
            Op::ReadMemory(ty) => (&[Exactly(Machine::Address)], Some(Exactly(ty))),
            Op::WriteMemory(ty) => (&[Exactly(Machine::Address), Exactly(ty)], None),
            Op::NewArray(_) => (&[Word, Word], Some(Word)),
            Op::SetByte => (&[Word, Word, Word], None),
            Op::Length | Op::Pass => (&[Word], Some(Word)),
            Op::Get => (&[Word, Word], Some(Word)),
            Op::Set => (&[Word, Word, Word], None),
            Op::Count(_) => (&[], None),
            Op::Interrupted => (&[], Some(Word)),
            Op::GetSlot(id) => self.slot(id).map(|_| (&[][..], Some(Either)))?,
            Op::SetSlot(id) => {
                ensure!(self.slot(id)?.constant.is_none(), "the slot holds a constant");
                (&[Either], None)
            }
            Op::Alloc(header) | Op::AllocMutable(header) => {
                ensure!(!header.holds_bytes(), "only the runtime allocates strings");
                self.operands(&stmt.args, field_kinds(header))?;
                return same_kinds("result", results, [Word].into_iter());
            }
            Op::Call(callee) => {
                return same_kinds("result", results, self.call(callee, &stmt.args)?.iter().map(|&ty| ty.into()));
            }
            Op::Foreign(function) => {
                let kind = |ty: modc_ir::CType| Expected::from(Ty::from(ty.machine()));
                self.operands(&stmt.args, function.params().iter().copied().map(kind))?;
                return same_kinds("result", results, [kind(function.result())].into_iter());
            }
            Op::Service(service) => {
                self.operands(&stmt.args, service.params().iter().map(|&param| Expected::of(param == Type::Float)))?;
                return same_kinds("result", results, [Expected::of(service.result() == Type::Float)].into_iter());
            }
        };
        self.operands(&stmt.args, args.iter().copied())?;
        same_kinds("result", results, result.into_iter())
    }

    fn cond(&self, cond: Cond, args: &[Operand]) -> Check {
        let (kind, count) = match cond {
            Cond::Is(_) | Cond::IsNot(_) | Cond::Unboxed(_) | Cond::Packing(_) => (Word, 1),
            Cond::Word(_) | Cond::Below | Cond::Fits(_) | Cond::Pointers => (Word, 2),
            Cond::Machine(ty, test) => {
                ensure!(test.exists_for(ty), "there is no such test");
                (Exactly(ty), 2)
            }
        };
        self.operands(args, std::iter::repeat_n(kind, count))
    }

    /// Checks the arguments, and gives the callee's results.
    fn call(&self, callee: Callee, args: &[Operand]) -> Result<&[Ty], String> {
        let Callee::Direct(id) = callee else {
            self.operands(args, std::iter::repeat_n(Word, args.len().max(1)))?;
            return Ok(&[Ty::Value]);
        };
        ensure!(id.index() < self.program.functions.len(), "there is no such function");
        let callee = &self.program.functions[id];
        ensure!(callee.params.iter().all(|param| param.index() < callee.vars.len()), "a parameter is not declared");
        self.operands(args, callee.params.iter().map(|&param| callee.vars[param].ty.into()))?;
        Ok(&callee.results)
    }

    fn exit(&self, block: &Block) -> Check {
        let results = self.function.results.iter().map(|&ty| ty.into());
        if matches!(block.exit, Exit::Return(_) | Exit::TailCall(..)) {
            ensure!(block.handler.is_none(), "it leaves the function under a handler");
        }
        match &block.exit {
            Exit::Return(args) => self.operands(args, results),
            Exit::TailCall(callee, args) => {
                same_kinds("result", self.call(*callee, args)?.iter().map(|&ty| ty.into()), results)
            }
            Exit::Jump(target, args) => {
                let params = &self.function.blocks[*target].params;
                ensure!(
                    params.iter().all(|param| param.index() < self.defined_in.len()),
                    "a parameter is not declared"
                );
                self.operands(args, self.var_kinds(params))
            }
            Exit::Branch { cond, args, .. } => self.cond(*cond, args),
            Exit::Match { value, cases, default } => {
                ensure!(!cases.is_empty() || default.is_some(), "it leads nowhere");
                let mut keys = FxHashSet::<Key>::default();
                ensure!(cases.iter().all(|(key, _)| keys.insert(*key)), "a key occurs twice");
                self.operands(&[*value], [Word].into_iter())
            }
            Exit::Try { body, landing } => {
                ensure!(body != landing, "the body is its own landing block");
                Ok(())
            }
            Exit::Raise(args) => self.operands(args, [Word, Word].into_iter()),
            Exit::Unreachable => Ok(()),
        }
    }
}
