//! Functions as the builder holds them: with variables numbered across the module, and nothing captured yet.

use smol_str::SmolStr;

use crate::{Block, Machine, Name, Op, Position, Promise, Role, Table, Var};

#[derive(Default)]
pub(super) struct Drafts {
    /// A nested function comes after the one around it.
    pub functions: Vec<Draft>,
    pub vars: Vec<Variable>,
    /// See [`Builder::keep_blocks`](super::Builder::keep_blocks).
    pub keeps_blocks: bool,
}

impl Drafts {
    pub fn stem(&self, draft: usize) -> &Draft {
        &self.functions[self.functions[draft].stem]
    }

    /// The variable that stands for `var` now that blocks have been merged.
    pub fn resolve(&self, mut var: Var) -> Var {
        while let DraftOrigin::Alias(other) = self.vars[var.index()].origin {
            var = other;
        }
        var
    }
}

pub(super) struct Draft {
    pub name: Name,
    pub role: Role,
    pub start: Position,
    /// The module and position of its text, if that is in another file.
    pub written: Option<(Name, Position)>,
    pub type_digest: Option<u32>,
    pub is_typed: bool,
    pub is_stand_in: bool,
    pub is_anonymous: bool,
    pub params: Vec<Var>,
    /// One [`Op::Closure`] of a group's first member, without captures, stands for the whole group.
    pub blocks: Table<Block>,
    /// What holds a nested function in the function around it.
    pub var: Option<Var>,
    /// For the first member of a group, how many members there are. The others follow it.
    pub group_size: usize,
    /// How many functions are around it.
    pub depth: u32,
    /// The function whose path those nested in this one extend.
    pub stem: usize,
    /// How many anonymous functions extend its path.
    pub lambdas: u32,
}

impl Draft {
    pub fn new(name: Name, role: Role, index: usize, is_typed: bool) -> Draft {
        let (start, written, type_digest, params, blocks) = Default::default();
        Draft {
            name,
            role,
            start,
            written,
            type_digest,
            params,
            blocks,
            var: None,
            is_typed,
            is_stand_in: false,
            is_anonymous: false,
            group_size: 0,
            depth: 0,
            stem: index,
            lambdas: 0,
        }
    }
}

pub(super) struct Variable {
    /// The function that defines it.
    pub owner: usize,
    pub origin: DraftOrigin,
    pub name: Option<SmolStr>,
    pub promise: Option<Promise>,
    /// The type of a machine value that a constant or an operation gives.
    pub machine: Option<Machine>,
    pub position: Position,
    /// Its position in the file that holds the text of its function.
    pub written: Position,
    /// How often it was given as an operand, unreachable code included.
    pub uses: u32,
}

impl Variable {
    pub fn new(owner: usize, origin: DraftOrigin, position: Position, written: Position) -> Variable {
        Variable { owner, origin, name: None, promise: None, machine: None, position, written, uses: 0 }
    }
}

pub(super) enum DraftOrigin {
    Computed,
    /// An operation without operands or effects, which a nested function repeats instead of capturing its result.
    Constant(Op),
    Function(usize),
    /// The parameter of a block that only one jump led to.
    Alias(Var),
}
