//! Writes a first-order function, statement by statement.

use modc_abi::fault::Fault;
use modc_abi::value::Header;
use modc_ir::Conversion;
use modc_low::{BlockId, Callee, Cond, Exit, Function, Key, Op, Operand, Operands, Origin, PlaceKey, Stmt, Ty, Vars};
use smallvec::smallvec;

use crate::edit::{Edit, failure};

pub struct Emitter {
    pub function: Function,
    /// Where statements go. New blocks get its handler.
    pub block: BlockId,
    /// Given to each statement that may raise.
    pub place: PlaceKey,
    /// Given to each statement and exit.
    pub origin: Origin,
}

impl Emitter {
    pub fn new(function: Function) -> Emitter {
        Emitter { function, block: Function::ENTRY, place: 0, origin: Origin::NONE }
    }

    pub fn new_block(&mut self) -> BlockId {
        self.function.add_block(self.function.blocks[self.block].handler, Vars::new(), Exit::Unreachable)
    }

    pub fn cold_block(&mut self) -> BlockId {
        let block = self.new_block();
        self.function.blocks[block].cold = true;
        block
    }

    /// A new block, and its one parameter.
    pub fn new_join(&mut self, ty: Ty) -> (BlockId, Operand) {
        let (block, param) = (self.new_block(), self.function.new_var(ty));
        self.function.blocks[block].params.push(param);
        (block, param.into())
    }

    fn push(&mut self, results: Vars, op: Op, args: Operands) {
        let place = if op.may_raise() { self.place } else { 0 };
        self.function.blocks[self.block].stmts.push(Stmt { results, op, args, place, origin: self.origin });
    }

    pub fn value(&mut self, ty: Ty, op: Op, args: impl IntoIterator<Item = Operand>) -> Operand {
        let result = self.function.new_var(ty);
        self.push(smallvec![result], op, args.into_iter().collect());
        result.into()
    }

    pub fn effect(&mut self, op: Op, args: impl IntoIterator<Item = Operand>) {
        self.push(Vars::new(), op, args.into_iter().collect());
    }

    pub fn end(&mut self, exit: Exit) {
        let block = &mut self.function.blocks[self.block];
        (block.exit, block.exit_origin) = (exit, self.origin);
    }

    pub fn jump(&mut self, target: BlockId, arg: Operand) {
        self.end(Exit::Jump(target, smallvec![arg]));
    }

    /// Raises a fault. What is emitted next goes to a block that nothing reaches.
    pub fn fail(&mut self, fault: Fault) {
        self.function.blocks[self.block].stmts.push(failure(fault, self.place, self.origin));
        self.end(Exit::Unreachable);
        self.block = self.new_block();
    }

    /// Ends the block with a branch, and gives the blocks for yes and no.
    pub fn branch(&mut self, cond: Cond, args: impl IntoIterator<Item = Operand>) -> (BlockId, BlockId) {
        let (yes, no) = (self.new_block(), self.new_block());
        self.end(Exit::Branch { cond, args: args.into_iter().collect(), yes, no });
        (yes, no)
    }

    /// Ends the block with a test of one key, and gives the blocks for yes and no.
    pub fn branch_on(&mut self, value: Operand, key: Key) -> (BlockId, BlockId) {
        let (yes, no) = (self.new_block(), self.new_block());
        self.end(Exit::Match { value, cases: vec![(key, yes)], default: Some(no) });
        (yes, no)
    }

    /// Goes on if a condition holds, and otherwise to `otherwise`.
    pub fn require(&mut self, cond: Cond, args: impl IntoIterator<Item = Operand>, otherwise: BlockId) {
        let (yes, no) = self.branch(cond, args);
        self.function.blocks[no].exit = Exit::Jump(otherwise, Operands::new());
        self.block = yes;
    }

    pub fn alloc(&mut self, header: Header, fields: impl IntoIterator<Item = Operand>) -> Operand {
        let object = self.value(Ty::Value, Op::Alloc(header), fields);
        self.hint(object, Some(header));
        object
    }

    pub fn alloc_mutable(&mut self, header: Header, fields: impl IntoIterator<Item = Operand>) -> Operand {
        let object = self.value(Ty::Value, Op::AllocMutable(header), fields);
        self.hint(object, Some(header));
        object
    }

    /// Records that a variable always points to an object with this header.
    pub fn hint(&mut self, operand: Operand, header: Option<Header>) {
        if let (Some(var), Some(_)) = (operand.as_var(), header) {
            self.function.vars[var].header = header;
        }
    }

    /// Boxes or unboxes a machine value, if `ty` calls for it.
    ///
    /// Where the analysis merges the calls of a polymorphic function, one type may be all that flows to an operand of
    /// another. That code never runs, but it must be well formed.
    pub fn coerce(&mut self, operand: Operand, ty: Ty) -> Operand {
        match (self.function.type_of(operand).machine(), ty.machine()) {
            (from, to) if from == to => operand,
            (Some(from), Some(to)) => self.value(ty, Op::Convert(Conversion::bits(from, to)), [operand]),
            (Some(from), _) if from.is_boxed() => self.alloc(Header::BOX, [operand]),
            (Some(from), _) => self.value(Ty::Scalar, Op::Tag(from), [operand]),
            (_, Some(to)) if !to.is_boxed() => self.value(ty, Op::Untag(to), [operand]),
            _ => self.value(ty, Op::Load(0), [operand]),
        }
    }

    /// Makes a statement whose result is a `ty` as a tagged word.
    pub fn load_box(&mut self, op: Op, args: impl IntoIterator<Item = Operand>, ty: Ty) -> Operand {
        let Some(machine) = ty.machine() else { return self.value(ty, op, args) };
        let result = self.value(if machine.is_boxed() { Ty::Value } else { Ty::Scalar }, op, args);
        self.hint(result, machine.is_boxed().then_some(Header::BOX));
        result
    }

    pub fn word(&mut self, operand: Operand) -> Operand {
        self.coerce(operand, Ty::Value)
    }

    pub fn give_back(&mut self, result: Operand) {
        let result = self.coerce(result, self.function.results[0]);
        // Core may return from inside a `try`, but passes rely on a block that returns having no handler.
        if self.function.blocks[self.block].handler.is_some() {
            let outside = self.function.add_block(None, Vars::new(), Exit::Unreachable);
            self.end(Exit::Jump(outside, Operands::new()));
            self.block = outside;
        }
        self.end(Exit::Return(smallvec![result]));
    }

    /// Returns what a callee gives as a `gives`. If that needs boxing or unboxing, it is no tail call; but then
    /// the callee cannot get back here by tail calls, since it would give all that this function does.
    pub fn tail_call(&mut self, callee: Callee, args: Operands, gives: Ty) {
        if gives.machine() == self.function.results[0].machine() {
            self.end(Exit::TailCall(callee, args));
        } else {
            let result = self.value(gives, Op::Call(callee), args);
            self.give_back(result);
        }
    }
}
