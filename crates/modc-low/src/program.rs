//! What an object file holds.

use std::hash::Hash;
use std::ops::AddAssign;
use std::sync::Arc;

use modc_abi::value::Header;
use modc_ir::{Id, Shape, Table};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{Block, BlockId, Operand, Origin, Origins, Ty, Var, VarInfo};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Program {
    pub functions: Table<Function>,
    pub statics: Table<Static>,
    pub slots: Table<Slot>,
    /// The constructors and records that this code may hand to the runtime, which needs their names.
    pub shapes: Vec<Shape>,
    /// Identities that must not mean two things in one executable, each with a digest of what it means here.
    pub identity_uses: Vec<IdentityUse>,
    pub origins: Origins,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct IdentityUse {
    pub identity: u64,
    pub meaning: u64,
    /// Whether this object's code would go wrong on meeting another meaning.
    pub is_relied_on: bool,
}

impl IdentityUse {
    /// Finds an identity that is relied on and has two meanings, with the two that give it those.
    pub fn clash<'a, T: Copy>(uses: impl Iterator<Item = (&'a IdentityUse, T)> + Clone) -> Option<(u64, [T; 2])> {
        let mut relied = FxHashMap::default();
        for (used, whose) in uses.clone().filter(|(used, _)| used.is_relied_on) {
            relied.entry(used.identity).or_insert((used.meaning, whose));
        }
        uses.into_iter().find_map(|(used, whose)| {
            let (meaning, first) = *relied.get(&used.identity)?;
            (meaning != used.meaning).then_some((used.identity, [first, whose]))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Linkage {
    /// Defined here, for this object alone.
    Local,
    /// Defined here, for any object.
    Export,
    /// Defined in another object.
    Import,
}

/// How the linker sees a function or a slot.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    /// Unique within the program, and within the executable unless local.
    pub name: SmolStr,
    pub linkage: Linkage,
    /// The module whose object holds it.
    pub owner: SmolStr,
}

pub type FunctionId = Id<Function>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub symbol: Symbol,
    /// Whether it is [`MAIN_SYMBOL`] or a module's [initializer](initializer_symbol), which runs once.
    pub is_initializer: bool,
    pub params: Vec<Var>,
    /// At most [`MAX_RESULTS`].
    pub results: Vec<Ty>,
    pub vars: Table<VarInfo>,
    /// None for an import. The first is the entry, which has no parameters and no predecessors. In a finished
    /// program every block is reachable, and comes after those that dominate it.
    pub blocks: Table<Block>,
    /// The direct and dispatched call sites of the source that became part of this function.
    pub calls: CallCounts,
    /// Whether it is a copy of a function of a standard library.
    pub is_library: bool,
}

/// The most values that a function returns.
pub const MAX_RESULTS: usize = 8;

impl Function {
    pub const ENTRY: BlockId = BlockId::new(0);

    pub fn new_var(&mut self, ty: Ty) -> Var {
        self.vars.push(VarInfo { ty, header: None, name: None })
    }

    pub fn type_of(&self, operand: Operand) -> Ty {
        match operand {
            Operand::Var(var) => self.vars[var].ty,
            Operand::Machine(ty, _) => Ty::Machine(ty),
            Operand::Word(_) | Operand::Static(_) | Operand::Code(_) | Operand::Place(_) => Ty::Scalar,
        }
    }
}

/// What became of a call in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CallKind {
    /// It has one target, or was inlined.
    Direct,
    /// It compares tags and calls directly.
    Dispatched,
    /// It switches through a jump table.
    Table,
    /// It calls through a code pointer.
    Indirect,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CallCounts {
    pub direct: u64,
    pub dispatched: u64,
    pub table: u64,
    pub indirect: u64,
}

impl AddAssign for CallCounts {
    fn add_assign(&mut self, other: CallCounts) {
        self.direct += other.direct;
        self.dispatched += other.dispatched;
        self.table += other.table;
        self.indirect += other.indirect;
    }
}

pub type StaticId = Id<Static>;

/// An immutable object outside the heap, local to its object file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Static {
    /// The fields are constants, and name only earlier statics.
    Object(Header, Vec<Operand>),
    String(Arc<[u8]>),
}

impl Static {
    pub fn header(&self) -> Header {
        match self {
            Static::Object(header, _) => *header,
            Static::String(bytes) => Header::sequence(modc_abi::value::Class::String, bytes.len()),
        }
    }
}

pub type SlotId = Id<Slot>;

/// A word that holds a top-level value. Once set, it is a root for the collector until no code that can still run
/// mentions it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub symbol: Symbol,
    /// The constant that it holds from the start, if no code sets it.
    pub constant: Option<Operand>,
}

/// The function, without parameters or results, that the runtime calls to run the program.
pub const MAIN_SYMBOL: &str = "modc_main";

/// The function, without parameters or results, that runs a module's declarations.
pub fn initializer_symbol(module: &str) -> SmolStr {
    smol_str::format_smolstr!("{module}$init")
}

impl Program {
    /// What the program's own hash leaves out.
    pub fn attributions(&self) -> impl Hash {
        let blocks = self.functions.values().flat_map(|function| function.blocks.values());
        blocks.flat_map(Block::origins).map(Origin::bits).collect::<Vec<_>>()
    }
}
