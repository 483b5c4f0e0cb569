//! Small tools for reading and changing first-order functions, shared by the passes.

use modc_abi::fault::Fault;
use modc_abi::value::{self, Header};
use modc_ir::Table;
use modc_low::{
    Block, BlockId, CallCounts, Callee, Cmp, Cond, Exit, Function, FunctionId, Op, Operand, Operands, Origin, PlaceKey,
    Stmt, Symbol, Ty, Var, VarInfo, Vars,
};
use smallvec::smallvec;

pub const ZERO: Operand = Operand::Word(0);
pub const UNIT: Operand = Operand::Word(value::UNIT);
pub const TRUE: Operand = Operand::Word(value::TRUE);
pub const FALSE: Operand = Operand::Word(value::FALSE);

pub fn int(n: i64) -> Operand {
    Operand::Word(value::int(n))
}

pub fn zero(ty: Ty) -> Operand {
    ty.machine().map_or(ZERO, |ty| Operand::Machine(ty, 0))
}

/// A function with an empty entry block.
pub fn new_function(symbol: Symbol, params: impl IntoIterator<Item = Ty>, results: Vec<Ty>) -> Function {
    let (vars, blocks, calls) = (Table::default(), Table::default(), CallCounts::default());
    let mut function =
        Function { symbol, is_initializer: false, is_library: false, params: Vec::new(), results, vars, blocks, calls };
    function.params = params.into_iter().map(|ty| function.new_var(ty)).collect();
    if function.symbol.linkage != modc_low::Linkage::Import {
        function.blocks.push(Block::default());
    }
    function
}

/// A statement that cannot raise.
pub fn define(result: Var, op: Op, args: impl IntoIterator<Item = Operand>) -> Stmt {
    Stmt { results: smallvec![result], op, args: args.into_iter().collect(), place: 0, origin: Origin::NONE }
}

/// A guard that always raises.
pub fn failure(fault: Fault, place: PlaceKey, origin: Origin) -> Stmt {
    Stmt { results: Vars::new(), op: Op::Guard(Cond::Word(Cmp::Ne), fault), args: smallvec![ZERO, ZERO], place, origin }
}

pub fn operands(vars: &[Var]) -> Operands {
    vars.iter().map(|var| Operand::Var(*var)).collect()
}

/// A type that holds all of a field of an object that is not an array. Any of 64 bits does for a raw one.
pub fn field_type(header: Header, index: usize) -> Ty {
    if header.is_raw(index) { Ty::FLOAT } else { Ty::Value }
}

/// Replacements for variables.
pub struct Substitution(Vec<Option<Operand>>);

impl Substitution {
    pub fn new(function: &Function) -> Substitution {
        Substitution(vec![None; function.vars.len()])
    }

    pub fn set(&mut self, var: Var, operand: Operand) {
        self.0[var.index()] = Some(self.resolve(operand)).filter(|operand| *operand != Operand::Var(var));
    }

    pub fn replaces(&self, var: Var) -> bool {
        self.0[var.index()].is_some()
    }

    pub fn resolve(&self, mut operand: Operand) -> Operand {
        while let Some(next) = operand.as_var().and_then(|var| *self.0.get(var.index())?) {
            operand = next;
        }
        operand
    }

    pub fn apply(&self, function: &mut Function) {
        function.each_operand_mut(|operand| *operand = self.resolve(*operand));
    }
}

pub trait Edit {
    /// A new block under a handler, which ends as `exit` says.
    fn add_block(&mut self, handler: Option<BlockId>, params: Vars, exit: Exit) -> BlockId;
    /// Moves a block's statements from `index` on, and its exit, to a new block. The old one needs a new exit.
    fn split_block(&mut self, block: BlockId, index: usize, params: Vars) -> BlockId;
    fn copy_var(&mut self, var: Var) -> Var;
    /// Appends a statement that cannot raise to a block, and gives its result.
    fn append(&mut self, block: BlockId, ty: Ty, op: Op, args: impl IntoIterator<Item = Operand>) -> Operand;
    /// Turns the tail call that ends a block into a call and a return.
    fn demote_tail_call(&mut self, block: BlockId);
    fn each_operand(&self, visit: impl FnMut(Operand));
    fn each_operand_mut(&mut self, visit: impl FnMut(&mut Operand));
    /// Visits the callee and the arguments of each direct call, with whether it is a tail call.
    fn each_call(&self, visit: impl FnMut(FunctionId, &[Operand], bool));
    fn each_callee_mut(&mut self, visit: impl FnMut(&mut FunctionId));
    /// How often each variable is read.
    fn use_counts(&self) -> Vec<u32>;
    /// By variable, whether it is a result of such an operation.
    fn vars_defined_by(&self, wanted: impl Fn(Op) -> bool) -> Vec<bool>;
    /// Moves it out of its program for a while, and leaves an empty function there.
    fn take(&mut self) -> Function;
}

impl Edit for Function {
    fn add_block(&mut self, handler: Option<BlockId>, params: Vars, exit: Exit) -> BlockId {
        self.blocks.push(Block { params, exit, handler, ..Block::default() })
    }

    fn split_block(&mut self, block: BlockId, index: usize, params: Vars) -> BlockId {
        let old = &mut self.blocks[block];
        let (stmts, exit) = (old.stmts.split_off(index), std::mem::take(&mut old.exit));
        let new = Block {
            params,
            stmts,
            exit,
            exit_origin: std::mem::take(&mut old.exit_origin),
            handler: old.handler,
            cold: old.cold,
        };
        self.blocks.push(new)
    }

    fn copy_var(&mut self, var: Var) -> Var {
        let info: VarInfo = self.vars[var].clone();
        self.vars.push(info)
    }

    fn append(&mut self, block: BlockId, ty: Ty, op: Op, args: impl IntoIterator<Item = Operand>) -> Operand {
        let result = self.new_var(ty);
        self.blocks[block].stmts.push(define(result, op, args));
        result.into()
    }

    fn demote_tail_call(&mut self, block: BlockId) {
        let Exit::TailCall(callee, args) = std::mem::take(&mut self.blocks[block].exit) else {
            unreachable!("the block ends in a tail call")
        };
        let results: Vars = self.results.clone().into_iter().map(|ty| self.new_var(ty)).collect();
        self.blocks[block].exit = Exit::Return(operands(&results));
        let origin = self.blocks[block].exit_origin;
        self.blocks[block].stmts.push(Stmt { results, op: Op::Call(callee), args, place: 0, origin });
    }

    fn each_operand(&self, mut visit: impl FnMut(Operand)) {
        for block in self.blocks.values() {
            block.stmts.iter().flat_map(|stmt| &stmt.args).chain(block.exit.operands()).for_each(|arg| visit(*arg));
        }
    }

    fn each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        for block in self.blocks.values_mut() {
            block
                .stmts
                .iter_mut()
                .flat_map(|stmt| &mut stmt.args)
                .chain(block.exit.operands_mut())
                .for_each(&mut visit);
        }
    }

    fn each_call(&self, mut visit: impl FnMut(FunctionId, &[Operand], bool)) {
        for block in self.blocks.values() {
            for stmt in &block.stmts {
                if let Some(callee) = stmt.op.direct_callee() {
                    visit(callee, &stmt.args, false);
                }
            }
            if let Exit::TailCall(Callee::Direct(callee), args) = &block.exit {
                visit(*callee, args, true);
            }
        }
    }

    fn each_callee_mut(&mut self, mut visit: impl FnMut(&mut FunctionId)) {
        for block in self.blocks.values_mut() {
            for stmt in &mut block.stmts {
                if let Op::Call(Callee::Direct(callee)) = &mut stmt.op {
                    visit(callee);
                }
            }
            if let Exit::TailCall(Callee::Direct(callee), _) = &mut block.exit {
                visit(callee);
            }
        }
    }

    fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.vars.len()];
        self.each_operand(|operand| operand.as_var().into_iter().for_each(|var| counts[var.index()] += 1));
        counts
    }

    fn vars_defined_by(&self, wanted: impl Fn(Op) -> bool) -> Vec<bool> {
        let mut is_defined = vec![false; self.vars.len()];
        for stmt in self.blocks.values().flat_map(|block| &block.stmts).filter(|stmt| wanted(stmt.op)) {
            stmt.results.iter().for_each(|var| is_defined[var.index()] = true);
        }
        is_defined
    }

    fn take(&mut self) -> Function {
        std::mem::replace(self, new_function(self.symbol.clone(), [], Vec::new()))
    }
}

/// Keeps the items whose flag is set.
pub fn retain_flagged<T, A: smallvec::Array<Item = T>>(items: &mut smallvec::SmallVec<A>, keep: &[bool]) {
    let mut flags = keep.iter();
    items.retain(|_| flags.next().is_some_and(|keep| *keep));
}
