//! Blocks, statements and operands.

use modc_abi::fault::Fault;
use modc_abi::packing::Packing;
use modc_abi::service::{Effect, Service};
use modc_abi::value::{Class, Header, immediate};
use modc_ir::{CType, Conversion, Foreign, Id, Machine, MachineOp, MachineTest, Sign, WordOp};
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::{CallKind, FunctionId, Origin, OriginId, SlotId, StaticId};

/// How a variable is held. `Value` and `Scalar` are both tagged words, and either may be passed for the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    /// May point into the heap, so the collector must find and update it.
    Value,
    /// Never points into the heap: an integer, an immediate, a static object or a code address.
    Scalar,
    Machine(Machine),
}

impl Ty {
    pub const FLOAT: Ty = Ty::Machine(Machine::F64);

    /// `None` for a tagged word. One type may be passed for another exactly if they agree in this.
    pub fn machine(self) -> Option<Machine> {
        if let Ty::Machine(ty) = self { Some(ty) } else { None }
    }

    pub fn is_float(self) -> bool {
        self.machine().is_some_and(Machine::is_float)
    }
}

impl From<Option<Machine>> for Ty {
    fn from(machine: Option<Machine>) -> Ty {
        machine.map_or(Ty::Value, Ty::Machine)
    }
}

pub type Var = Id<VarInfo>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct VarInfo {
    pub ty: Ty,
    /// Set if the variable always points to an object with this header.
    pub header: Option<Header>,
    pub name: Option<SmolStr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    Var(Var),
    /// A tagged integer or an immediate.
    Word(i64),
    /// Its bits, with zeros above them.
    Machine(Machine, u64),
    /// A tagged pointer to a static object.
    Static(StaticId),
    /// The address of a function, which is even.
    Code(FunctionId),
    /// The [place](modc_abi::origins::ExceptionPlace) of an exception that is raised at this origin.
    Place(OriginId),
}

impl Operand {
    pub const fn float(number: f64) -> Operand {
        Operand::Machine(Machine::F64, number.to_bits())
    }

    pub fn as_var(self) -> Option<Var> {
        match self {
            Operand::Var(var) => Some(var),
            _ => None,
        }
    }
}

impl From<Var> for Operand {
    fn from(var: Var) -> Operand {
        Operand::Var(var)
    }
}

pub type Operands = SmallVec<[Operand; 2]>;
pub type Vars = SmallVec<[Var; 2]>;

/// A set of values that one test recognises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    /// This integer or immediate.
    Word(i64),
    /// A pointer to an object with this header.
    Header(Header),
    /// Any integer.
    Int,
    /// A pointer to a closure that has a code address and takes this many arguments.
    Arity(u8),
    /// A pointer to any object of this class.
    Class(Class),
}

impl Key {
    /// Whether it is the tag of one closure. A declared constructor has a larger identity than any such immediate.
    pub fn is_closure(self) -> bool {
        match self {
            Key::Header(header) => header.class() == Class::Closure,
            Key::Word(word) => word & 7 == 3 && (immediate(256)..immediate(1 << 59)).contains(&word),
            _ => false,
        }
    }
}

/// A match of more closures than this goes through a table, and one of fewer by a search.
pub const MAX_SEARCHED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cmp {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// A question about one or two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cond {
    Is(Key),
    IsNot(Key),
    /// Two words, as signed numbers.
    Word(Cmp),
    /// Two words, as unsigned numbers: a check of bounds.
    Below,
    Machine(Machine, MachineTest),
    /// Whether a tuple or a reference has this field [unboxed in place](Header::with_unboxed).
    Unboxed(u8),
    /// Whether a packed array has this packing.
    Packing(Packing),
    /// Whether an operation on two tagged integers is free of overflow.
    Fits(CheckedOp),
    /// Whether two words are both pointers.
    Pointers,
}

/// An operation on two tagged integers that gives one. None raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntOp {
    /// Like `Sub` and `Mul`, its result fits.
    Add,
    Sub,
    Mul,
    /// Rounds toward minus infinity. The divisor is not zero, and the result fits.
    Div,
    /// Has the sign of the divisor, which is not zero.
    Mod,
    /// `Div`, where the dividend is not negative and the divisor is positive.
    DivNatural,
    /// `Mod`, likewise.
    ModNatural,
    /// Rounds toward zero. The divisor is not zero, and the result fits.
    Quot,
    /// Has the sign of the dividend. The divisor is not zero.
    Rem,
    /// A divisor is not zero.
    Word(WordOp),
    And,
    Or,
    Xor,
    /// As [`modc_ir::BitOp`] describes, for any count.
    ShiftLeft,
    ShiftRight,
}

/// An operation on two tagged integers that raises `Overflow` if its result does not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CheckedOp {
    Add,
    Sub,
    Mul,
}

impl CheckedOp {
    /// The same operation, where its result fits.
    pub fn unchecked(self) -> IntOp {
        match self {
            CheckedOp::Add => IntOp::Add,
            CheckedOp::Sub => IntOp::Sub,
            CheckedOp::Mul => IntOp::Mul,
        }
    }
}

/// What a call goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct(FunctionId),
    /// The first operand is the address of a function that takes words and returns one word.
    Indirect,
}

/// What a statement does. Each comment starts with the operands.
///
/// A field is raw exactly if the operand stored, or the variable loaded, is a [`Ty::Machine`]. The two need not have
/// one type: a load takes the low bits of what was stored. A boxed machine value is an object with [`Header::BOX`]
/// like any other. Indices and offsets are tagged integers, and are within bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `a, b`
    Int(IntOp),
    /// `a, b`
    Checked(CheckedOp),
    /// `a` or `a, b`
    Machine(Machine, MachineOp),
    /// `machine value`
    Convert(Conversion),
    /// `integer`. Like the next, it is as in [`modc_ir::Prim`].
    FromInt(Machine),
    /// `machine integer`
    ToInt(Machine, Sign),
    /// `f64`, which is known to fit. Rounds toward zero.
    FloatToInt,
    /// `machine value`, of a type without a box: its [immediate](modc_abi::value::narrow).
    Tag(Machine),
    /// `immediate`: the reverse.
    Untag(Machine),
    /// `number`: the same number, of which the optimiser knows nothing. What is computed from it is
    /// computed here.
    Opaque,
    /// Those of the condition. Gives `true` or `false`.
    Test(Cond),
    /// Those of the condition. Raises the fault unless it holds, and has no result.
    Guard(Cond, Fault),
    /// `fields...`: an immutable object.
    Alloc(Header),
    /// `fields...`: an object that [`Op::Store`] may change.
    AllocMutable(Header),
    /// `object`: a field that no longer changes.
    Load(u32),
    /// `tuple`: a field that is an `f64`, whether the header has it [unboxed in place](Header::with_unboxed) or not.
    LoadFloat(u8),
    /// `object`: a field that may change.
    LoadMutable(u32),
    /// `object, value`. No result. Needs the write barrier if the value is a [`Ty::Value`].
    Store(u32),
    /// `length, element`, with a valid length. The header is that of an empty one. A packed array takes an operand
    /// for each column. As in the next two, a column of 64 bits may be a `Scalar`.
    NewArray(Header),
    /// `array, index`: a column of an element.
    GetPacked(Packing, u8),
    /// `array, index, value`. No result.
    SetPacked(Packing, u8),
    /// `array` or `string`
    Length,
    /// `object, index`: an element of an array, or a field of another object.
    Get,
    /// `array, index, value`. No result. Needs the barrier like [`Op::Store`].
    Set,
    /// `string, index`
    GetByte,
    /// `string, index, integer`. No result.
    SetByte,
    /// `string, offset`. At offset zero it may reach the zeros after the string.
    ReadBytes(Machine),
    /// `string, offset, value`. No result.
    WriteBytes(Machine),
    /// `address`
    ReadMemory(Machine),
    /// `address, value`. No result.
    WriteMemory(Machine),
    GetSlot(SlotId),
    /// `value`. No result. Runs at most once for a slot.
    SetSlot(SlotId),
    /// `arguments...`. Has a result for each of the callee's.
    Call(Callee),
    /// `arguments...`. Has one result.
    Service(Service),
    /// `arguments...`. Has one result, as [`modc_ir::Prim::Foreign`] describes.
    Foreign(Foreign),
    /// Counts a call for `--count-calls`. No result.
    Count(CallKind),
    /// Gives zero, unless a [poll](Service::Poll) has work to do.
    Interrupted,
    /// `place`, of an exception that a call has returned. Gives the place to go on with, after
    /// [recording](modc_abi::layout::Routine::Pass) that call if need be.
    Pass,
}

impl Op {
    pub fn direct_callee(self) -> Option<FunctionId> {
        if let Op::Call(Callee::Direct(callee)) = self { Some(callee) } else { None }
    }

    /// Whether the function may go on from here, or from the call that follows, more than once.
    pub fn may_capture(self) -> bool {
        matches!(self, Op::Service(Service::Capture | Service::MayCapture))
    }

    pub fn may_raise(self) -> bool {
        match self {
            Op::Checked(_) | Op::Guard(..) | Op::Call(_) => true,
            Op::Machine(_, op) => op.is_checked(),
            Op::Service(service) => service.effect() == Effect::Any,
            _ => false,
        }
    }

    /// Whether its result depends on memory that may change.
    pub fn reads_mutable(self) -> bool {
        use Op::*;
        matches!(self, Foreign(function) if function.params().iter().copied().any(CType::is_lent))
            || matches!(self, LoadMutable(_) | Get | GetPacked(..) | GetByte | ReadBytes(_) | ReadMemory(_))
    }

    /// Whether it must run even if nothing uses its results.
    pub fn has_effect(self) -> bool {
        match self {
            Op::Store(_) | Op::Set | Op::SetByte | Op::Opaque | Op::SetSlot(_) | Op::Count(_) => true,
            Op::Interrupted => true,
            Op::Foreign(function) => !function.is_pure(),
            Op::SetPacked(..) | Op::WriteBytes(_) | Op::ReadMemory(_) | Op::WriteMemory(_) => true,
            Op::Service(service) => service.effect() != Effect::Pure,
            _ => self.may_raise(),
        }
    }
}

/// A [`modc_ir::Site::place`], or zero for none.
pub type PlaceKey = i64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stmt {
    pub results: Vars,
    pub op: Op,
    pub args: Operands,
    /// Set if it may raise. That keeps two such statements apart, so that a backtrace names the right one.
    pub place: PlaceKey,
    pub origin: Origin,
}

pub type BlockId = Id<Block>;

/// Only the target of a jump has parameters or several predecessors; a landing block has parameters too.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Block {
    pub params: Vars,
    pub stmts: Vec<Stmt>,
    pub exit: Exit,
    pub exit_origin: Origin,
    /// The landing block that receives what this block raises. See [`Exit::Try`].
    pub handler: Option<BlockId>,
    /// A slow path, as are the blocks that it dominates.
    pub cold: bool,
}

impl Block {
    pub fn may_raise(&self) -> bool {
        matches!(self.exit, Exit::Raise(_)) || self.stmts.iter().any(|stmt| stmt.op.may_raise())
    }

    pub fn may_capture(&self) -> bool {
        self.stmts.iter().any(|stmt| stmt.op.may_capture())
    }

    /// Those of its statements, and then its exit's.
    pub fn direct_callees(&self) -> impl Iterator<Item = FunctionId> {
        self.stmts.iter().filter_map(|stmt| stmt.op.direct_callee()).chain(self.exit.direct_callee())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Exit {
    /// Not under a handler.
    Return(Operands),
    Jump(BlockId, Operands),
    Branch {
        cond: Cond,
        args: Operands,
        yes: BlockId,
        no: BlockId,
    },
    /// Goes to the case whose key holds the value; where two do, the narrower wins. Without a default the keys
    /// cover every value that can arrive, so the cheapest tests that tell them apart will do. Targets may repeat.
    Match {
        value: Operand,
        cases: Vec<(Key, BlockId)>,
        default: Option<BlockId>,
    },
    /// Goes to `body`. It dominates every block whose handler is `landing`. That block takes the value raised and
    /// its place, and sees only the variables that exist at this exit.
    Try {
        body: BlockId,
        landing: BlockId,
    },
    /// Not under a handler. The callee's results are held as this function's are.
    TailCall(Callee, Operands),
    /// The value and its place.
    Raise([Operand; 2]),
    #[default]
    Unreachable,
}

impl Exit {
    pub fn direct_callee(&self) -> Option<FunctionId> {
        if let Exit::TailCall(Callee::Direct(callee), _) = *self { Some(callee) } else { None }
    }

    pub fn operands(&self) -> &[Operand] {
        match self {
            Exit::Return(args) | Exit::Jump(_, args) | Exit::Branch { args, .. } | Exit::TailCall(_, args) => args,
            Exit::Match { value, .. } => std::slice::from_ref(value),
            Exit::Raise(args) => args,
            Exit::Try { .. } | Exit::Unreachable => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Operand] {
        match self {
            Exit::Return(args) | Exit::Jump(_, args) | Exit::Branch { args, .. } | Exit::TailCall(_, args) => args,
            Exit::Match { value, .. } => std::slice::from_mut(value),
            Exit::Raise(args) => args,
            Exit::Try { .. } | Exit::Unreachable => &mut [],
        }
    }

    /// The blocks that it leads to, a match's repeats included.
    #[inline]
    pub fn targets(&self) -> impl DoubleEndedIterator<Item = BlockId> + '_ {
        let (cases, others, count): (&[(Key, BlockId)], _, _) = match self {
            Exit::Jump(target, _) => (&[], [*target; 2], 1),
            Exit::Branch { yes: a, no: b, .. } | Exit::Try { body: a, landing: b } => (&[], [*a, *b], 2),
            Exit::Match { cases, default: Some(default), .. } => (cases, [*default; 2], 1),
            Exit::Match { cases, .. } => (cases, [BlockId::new(0); 2], 0),
            _ => (&[], [BlockId::new(0); 2], 0),
        };
        // Every walk of a graph goes through this, so it is no chain of iterators.
        (0..cases.len() + count)
            .map(move |index| cases.get(index).map_or_else(|| others[index - cases.len()], |it| it.1))
    }

    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut BlockId> {
        let (cases, first, second): (&mut [(Key, BlockId)], _, _) = match self {
            Exit::Jump(target, _) => (&mut [], Some(target), None),
            Exit::Branch { yes: a, no: b, .. } | Exit::Try { body: a, landing: b } => (&mut [], Some(a), Some(b)),
            Exit::Match { cases, default, .. } => (cases, default.as_mut(), None),
            _ => (&mut [], None, None),
        };
        cases.iter_mut().map(|(_, target)| target).chain(first).chain(second)
    }
}

impl Block {
    /// Those of its statements, and then its exit's.
    pub fn origins(&self) -> impl Iterator<Item = Origin> + '_ {
        self.stmts.iter().map(|stmt| stmt.origin).chain([self.exit_origin])
    }

    pub fn origins_mut(&mut self) -> impl Iterator<Item = &mut Origin> {
        self.stmts.iter_mut().map(|stmt| &mut stmt.origin).chain([&mut self.exit_origin])
    }
}
