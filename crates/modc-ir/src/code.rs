//! Modules, functions, blocks and operations.

use std::sync::Arc;

use modc_abi::places::SourceId;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use xxhash_rust::xxh3::xxh3_64;

use crate::{Columns, Export, Id, Kind, Machine, Name, Prim, Shape, Table};

/// One separately compiled unit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Module {
    pub name: SmolStr,
    /// Every function, nested ones included. The initializers among them run once, in this order.
    pub functions: Vec<Arc<Function>>,
    /// The top-level values that initializers set. Top-level functions are not listed here.
    pub values: Vec<Name>,
    /// The top-level values and functions of this module that other modules may name.
    pub exports: Vec<Name>,
    /// That of the whole program, which a front end leaves to the driver.
    pub control: crate::Control,
    /// Whether it is part of a standard library, which no edit of a program changes. See [`Module::mark_library`].
    pub is_library: bool,
}

impl Module {
    pub fn initializers(&self) -> impl Iterator<Item = &Arc<Function>> {
        self.functions.iter().filter(|function| function.role == Role::Initializer)
    }

    /// What it defines for C, whether or not the code that says so can run.
    pub fn exports_to_c(&self) -> impl Iterator<Item = &'static Export> {
        self.functions.iter().flat_map(|function| function.ops()).filter_map(|op| match op {
            Op::Prim(Prim::Foreign(definition), _) => definition.export(),
            _ => None,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// Runs one top-level declaration. It has no parameters, and nothing names it.
    Initializer,
    /// Captures nothing, and is reached by [`Op::Global`].
    TopLevel,
    /// Made by [`Op::Closure`]. Functions that reach each other by [`Op::Sibling`] form a group, named after its
    /// first member, and have the same captures in the same order. A function alone is its own group.
    Nested { group: Name },
}

/// A curried function whose body runs once all of its parameters have arrived.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    pub name: Name,
    pub role: Role,
    pub captures: u32,
    /// From one to [`modc_abi::value::MAX_ARITY`], but for an initializer.
    pub params: Vec<Var>,
    /// A hash of its type, if the front end has types. Only `--cfa type` reads it.
    pub type_digest: Option<u32>,
    /// Whether it belongs to a typed language: each of its cells holds values of one type, and nothing asks what kind
    /// of value a tuple or a cell is. Such objects can be unboxed even where unknown code sees them.
    pub is_typed: bool,
    /// See [`Builder::set_stand_in`](crate::Builder::set_stand_in).
    pub is_stand_in: bool,
    /// Whether the source gives it no name, so that reports call it by its place.
    pub is_anonymous: bool,
    /// The same as of its module. It is here too, since other modules clone the function.
    pub is_library: bool,
    pub vars: Table<VarInfo>,
    /// The first is the entry. Every block is reachable, and every edge leads to a later block.
    pub blocks: Table<Block>,
}

impl Function {
    /// What the tables of an executable call it.
    pub fn source_id(&self) -> SourceId {
        let module = self.name.module();
        SourceId::new(self.is_library, xxh3_64(module.as_bytes()), self.name.digest(), self.is_stand_in)
    }

    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        self.blocks.values().flat_map(|block| &block.stmts).map(|stmt| &stmt.op)
    }
}

/// A variable of one function, defined once.
pub type Var = Id<VarInfo>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct VarInfo {
    /// The name in the source, if there is one.
    pub name: Option<SmolStr>,
    /// The result of a tail call has none, since unboxing that would take a frame.
    pub promise: Option<Promise>,
}

/// What a typed front end knows of all the values of a variable. A greater one says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Promise {
    /// A tuple, whose fields may all be machine values.
    Tuple,
    /// Neither a machine value nor a tuple of them, so nothing holds it unboxed.
    Other,
    /// An array or a vector of such elements, which is therefore packed.
    Packed { element: Columns, is_vector: bool },
    /// An integer, a machine value or a boolean.
    Kind(Kind),
}

pub type BlockId = Id<Block>;

/// A join point, or an arm of a switch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Block {
    pub params: Vec<Var>,
    pub stmts: Vec<Stmt>,
    pub exit: Exit,
    /// Receives what this block's statements raise. See [`Exit::Try`].
    pub handler: Option<BlockId>,
}

impl Block {
    /// Whether the statement at `index` is a tail call: the last one, outside any `try`, with its result returned.
    pub fn is_tail_call(&self, index: usize) -> bool {
        let stmt = &self.stmts[index];
        matches!(stmt.op, Op::Apply(..))
            && index + 1 == self.stmts.len()
            && self.handler.is_none()
            && self.exit == Exit::Return(stmt.var)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stmt {
    pub var: Var,
    pub op: Op,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Constant {
    /// Fits in 63 bits.
    Int(i64),
    /// Its bits, with zeros above them.
    Machine(Machine, u64),
    Bool(bool),
    String(Arc<[u8]>),
}

impl Constant {
    pub const fn float(number: f64) -> Constant {
        Constant::Machine(Machine::F64, number.to_bits())
    }

    /// The one that stands for all that equal this one, since a float has two zeros.
    pub fn canonical(&self) -> Constant {
        match *self {
            Constant::Machine(ty, bits) if ty.is_float() && ty.float(bits) == 0.0 => Constant::Machine(ty, 0),
            _ => self.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Op {
    Constant(Constant),
    /// A top-level function or value of any module. A value has been set before it is read.
    Global(Name),
    /// Sets a value of this module, once, in an initializer. Gives `()`.
    SetGlobal(Name, Var),
    /// A nested function with the values that it captures.
    Closure(Name, Vec<Var>),
    /// The running function itself, or another of its group, with the same captures.
    Sibling(Name),
    /// One of the running function's captures. These come first in the entry block.
    Captured(u32),
    /// Applies a value to one or more arguments, one after the other, as `(f a) b`.
    /// Raises `TypeError` on meeting what is no function.
    Apply(Var, Vec<Var>),
    Make(Shape, Vec<Var>),
    /// The list of one or more items. It is one allocation site, however long it is.
    List(Vec<Var>),
    /// A field of a value that is known to have this shape.
    Field(Var, Shape, u32),
    /// Changes a field of a value that is known to have this [mutable](Shape::is_mutable) shape. Gives `()`.
    SetField(Var, Shape, u32, Var),
    /// A field of any record that has it; otherwise raises `TypeError`.
    Select(Var, SmolStr),
    /// A copy of any record that has this field, with a new value for it; otherwise raises `TypeError`.
    Replace(Var, SmolStr, Var),
    Prim(Prim, Vec<Var>),
    /// Raises a value from this statement's place. It ends its block, whose exit is [`Exit::Unreachable`].
    Raise(Var),
    /// Like `Raise`, but takes the place that a handler received.
    Reraise(Var, Var),
}

impl Op {
    /// The function or top-level value that it names.
    pub fn named(&self) -> Option<&Name> {
        if let Op::Global(name) | Op::Closure(name, _) | Op::Sibling(name) = self { Some(name) } else { None }
    }

    /// Whether it stores its last operand in the object that is its first.
    pub fn writes(&self) -> bool {
        matches!(self, Op::SetField(..)) || matches!(self, Op::Prim(prim, _) if prim.writes_cell())
    }

    /// The variables that it reads.
    pub fn operands(&self) -> impl Iterator<Item = Var> + '_ {
        let (first, second, rest): (Option<Var>, Option<Var>, &[Var]) = match self {
            Op::Constant(_) | Op::Global(_) | Op::Sibling(_) | Op::Captured(_) => (None, None, &[]),
            Op::SetGlobal(_, a) | Op::Field(a, ..) | Op::Select(a, _) | Op::Raise(a) => (Some(*a), None, &[]),
            Op::SetField(a, .., b) | Op::Replace(a, _, b) | Op::Reraise(a, b) => (Some(*a), Some(*b), &[]),
            Op::Apply(callee, args) => (Some(*callee), None, args),
            Op::Closure(_, vars) | Op::Make(_, vars) | Op::List(vars) | Op::Prim(_, vars) => (None, None, vars),
        };
        first.into_iter().chain(second).chain(rest.iter().copied())
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        let (first, second, rest): (Option<&mut Var>, Option<&mut Var>, &mut [Var]) = match self {
            Op::Constant(_) | Op::Global(_) | Op::Sibling(_) | Op::Captured(_) => (None, None, &mut []),
            Op::SetGlobal(_, a) | Op::Field(a, ..) | Op::Select(a, _) | Op::Raise(a) => (Some(a), None, &mut []),
            Op::SetField(a, .., b) | Op::Replace(a, _, b) | Op::Reraise(a, b) => (Some(a), Some(b), &mut []),
            Op::Apply(callee, args) => (Some(callee), None, args),
            Op::Closure(_, vars) | Op::Make(_, vars) | Op::List(vars) | Op::Prim(_, vars) => (None, None, vars),
        };
        first.into_iter().chain(second).chain(rest)
    }
}

/// A question about any value. None of them raises.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Test {
    /// Floats compare as IEEE does. A test of a machine value other than an `f64` trusts that it is given one.
    Constant(Constant),
    Shape(Shape),
    /// The only case of its switch.
    Kind(Kind),
    /// A record with this field. The only case of its switch.
    HasField(SmolStr),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Exit {
    Return(Var),
    Jump(BlockId, Vec<Var>),
    /// No value passes two of the tests. Without a default, the front end promises that it passes one.
    /// Each target is a block of its own, without parameters, that nothing else leads to.
    Switch {
        value: Var,
        cases: Vec<(Test, BlockId)>,
        default: Option<BlockId>,
    },
    /// The only way into the blocks that `handler` covers; a jump leaves them. `body` has no parameters. `handler`
    /// has two, the value raised and its place as an integer, and sees only the variables that exist at this exit.
    /// Nothing else leads to either.
    Try {
        body: BlockId,
        handler: BlockId,
    },
    Unreachable,
}

impl Exit {
    /// The variables that it reads.
    pub fn operands(&self) -> &[Var] {
        match self {
            Exit::Return(value) | Exit::Switch { value, .. } => std::slice::from_ref(value),
            Exit::Jump(_, args) => args,
            Exit::Try { .. } | Exit::Unreachable => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Var] {
        match self {
            Exit::Return(value) | Exit::Switch { value, .. } => std::slice::from_mut(value),
            Exit::Jump(_, args) => args,
            Exit::Try { .. } | Exit::Unreachable => &mut [],
        }
    }

    pub fn successors(&self) -> impl Iterator<Item = BlockId> + '_ {
        let (cases, first, second): (&[(Test, BlockId)], _, _) = match self {
            Exit::Return(_) | Exit::Unreachable => (&[], None, None),
            Exit::Jump(target, _) => (&[], Some(*target), None),
            Exit::Switch { cases, default, .. } => (cases, *default, None),
            Exit::Try { body, handler } => (&[], Some(*body), Some(*handler)),
        };
        cases.iter().map(|(_, target)| *target).chain(first).chain(second)
    }
}
