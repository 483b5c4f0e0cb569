//! One walk down the dominator tree that replaces each statement and test by what is already known of it.
//!
//! It folds constants, forwards loads from allocations and stores, reuses earlier results, and drops the guards,
//! overflow checks and branches that earlier tests or ranges decide:
//!
//! ```text
//! p = alloc Pair(a, 3);  guard p is Pair;  b = load p.1;  c = checked_mul b, 2     =>     c = 6
//! ```

use modc_abi::fault::Fault;
use modc_abi::value::{self, Class, Header};
use modc_cfa::facts::Ints;
use modc_ir::Conversion;
use modc_low::flow::Dominators;
use modc_low::{BlockId, Cmp, Cond, Exit, Function, IntOp, Key, Op, Operand, Operands, Static, Stmt, Var, Vars};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::knowledge::{Knowledge, case_for, implies};
use super::machine::{self, Simpler};
use super::numbers;
use super::thread::{self, Shortcut};
use crate::counters::{Counter, counters, step_of};
use crate::edit::{Edit, FALSE, Substitution, TRUE, ZERO, failure, int};
use crate::loops::{Visit, walk_dominators};
use crate::memory::{Parts, read_by, written_before, written_by};
use crate::statics::Statics;

/// Up to this many cases are searched for each jump that leads to them, and more are indexed.
const FEW_CASES: usize = 16;

pub struct Folded {
    pub changed_graph: bool,
    pub shortcuts: Vec<Shortcut>,
}

/// For each [part](Parts) of memory by its bit, a counter that changes whenever the part may have.
type MemoryVersions = [u32; 4];

enum FoldResult {
    Keep,
    /// The statement goes. If it has a result, this is it.
    Replace(Operand),
    Fail(Fault),
}

struct Folder<'a, 's> {
    function: &'a mut Function,
    statics: &'a mut Statics<'s>,
    substitution: Substitution,
    known: Knowledge,
    /// The statements that later ones look into, by their result.
    definitions: Vec<Option<(Op, Operands)>>,
    /// The cases of the wide matches that jumps lead to, by block.
    indexed: FxHashMap<BlockId, FxHashMap<Key, BlockId>>,
    memory: MemoryVersions,
    states: u32,
    result: Folded,
}

/// The function is tidy.
pub fn fold(function: &mut Function, statics: &mut Statics<'_>) -> Folded {
    let dominators = Dominators::new(function);
    let mut memory_after = vec![MemoryVersions::default(); function.blocks.len()];
    let mut folder = Folder {
        substitution: Substitution::new(function),
        known: Knowledge::new(function.vars.values().map(|var| var.header.map(Key::Header)).collect()),
        definitions: vec![None; function.vars.len()],
        indexed: FxHashMap::default(),
        memory: MemoryVersions::default(),
        states: 0,
        result: Folded { changed_graph: false, shortcuts: Vec::new() },
        function,
        statics,
    };
    // What a match says of its value in each target, where that is one key.
    let mut case_keys: Vec<Option<Option<Key>>> = vec![None; folder.function.blocks.len()];
    let mut marks = Vec::new();
    let (written, counters) = (written_before(folder.function, &dominators), counters(folder.function, &dominators));
    walk_dominators(&dominators, |visit| {
        let Visit::Enter(id) = visit else { return folder.known.forget_since(marks.pop().unwrap_or_default()) };
        marks.push(folder.known.mark());
        folder.memory = memory_after[dominators.parent(id).unwrap_or(id).index()];
        folder.renew(written[id.index()]);
        match dominators.predecessors(id) {
            [from] => folder.learn_from_edge(*from, id, case_keys[id.index()].flatten()),
            _ => counters.get(&id).into_iter().flatten().for_each(|counter| folder.learn_of_counter(counter)),
        }
        folder.block(id);
        memory_after[id.index()] = folder.memory;
        case_keys.resize(folder.function.blocks.len(), None);
        if let Exit::Match { cases, default, .. } = &folder.function.blocks[id].exit {
            for (key, target) in
                cases.iter().map(|(key, target)| (Some(*key), target)).chain(default.iter().map(|to| (None, to)))
            {
                let slot = &mut case_keys[target.index()];
                *slot = Some(key.filter(|_| slot.is_none()));
            }
        }
    });
    folder.result
}

impl Folder<'_, '_> {
    fn renew(&mut self, written: Parts) {
        self.states += u32::from(written != 0);
        (0..self.memory.len()).filter(|bit| written >> bit & 1 != 0).for_each(|bit| self.memory[bit] = self.states);
    }

    /// A counter never passes its start in the other direction, nor a stop that it moves toward by ones.
    fn learn_of_counter(&mut self, &Counter { var, start, step, stop }: &Counter) {
        let (start, toward) = (self.substitution.resolve(start), Cond::Word(if step > 0 { Cmp::Le } else { Cmp::Ge }));
        self.known.learn(toward, &[start, var.into()], true);
        if let Some(stop) = stop.map(|stop| self.substitution.resolve(stop))
            && step.abs() == 1
            && self.known.compare(toward, start, stop) == Some(true)
        {
            self.known.learn(toward, &[var.into(), stop], true);
        }
    }

    fn learn_from_edge(&mut self, from: BlockId, to: BlockId, key: Option<Key>) {
        match (&self.function.blocks[from].exit, key) {
            (Exit::Branch { cond, args, yes, .. }, _) => self.known.learn(*cond, args, *yes == to),
            (Exit::Match { value, .. }, Some(key)) => self.known.learn_key(*value, key),
            (Exit::Match { value, cases, default }, None)
                if let [(Key::Word(word), case)] = cases[..]
                    && *default == Some(to)
                    && case != to
                    && value::is_int(word) =>
            {
                self.known.learn(Cond::Word(Cmp::Ne), &[*value, Operand::Word(word)], true);
            }
            _ => {}
        }
    }

    fn key(&self, operand: Operand) -> Option<Key> {
        match operand {
            Operand::Var(var) => self.known.key(var),
            Operand::Word(word) => Some(Key::Word(word)),
            Operand::Static(id) => Some(Key::Header(self.statics.table()[id].header())),
            Operand::Place(_) => Some(Key::Int),
            Operand::Machine(..) | Operand::Code(_) => None,
        }
    }

    fn definition(&self, operand: Operand) -> Option<(Op, &Operands)> {
        self.definitions[operand.as_var()?.index()].as_ref().map(|(op, args)| (*op, args))
    }

    fn decide(&self, cond: Cond, args: &[Operand]) -> Option<bool> {
        match (cond, args) {
            (Cond::Is(key), _) => implies(self.key(args[0])?, key),
            (Cond::IsNot(key), _) => implies(self.key(args[0])?, key).map(|holds| !holds),
            (Cond::Packing(packing), _) => match self.definition(args[0])? {
                (Op::NewArray(header), _) => Some(header.packing() == packing),
                _ => None,
            },
            (Cond::Unboxed(field), _) => match self.key(args[0])? {
                Key::Header(header) if !header.is_sequence() => Some(header.is_raw(field.into())),
                _ => None,
            },
            (Cond::Word(cmp @ (Cmp::Eq | Cmp::Ne)), [value, Operand::Word(word)])
                if let Some(equal) = self.key(*value).and_then(|key| implies(key, Key::Word(*word))) =>
            {
                Some(equal == (cmp == Cmp::Eq))
            }
            _ => self.known.compare(cond, args[0], args[1]),
        }
    }

    fn block(&mut self, id: BlockId) {
        let mut stmts = std::mem::take(&mut self.function.blocks[id].stmts);
        let mut failed = false;
        stmts.retain_mut(|stmt| {
            if failed {
                return false;
            }
            stmt.args.iter_mut().for_each(|arg| *arg = self.substitution.resolve(*arg));
            match self.statement(stmt) {
                FoldResult::Keep => self.remember(stmt),
                FoldResult::Replace(value) => {
                    stmt.results.iter().for_each(|result| self.substitution.set(*result, value));
                    return false;
                }
                FoldResult::Fail(fault) => (*stmt, failed) = (failure(fault, stmt.place, stmt.origin), true),
            }
            true
        });
        self.function.blocks[id].stmts = stmts;
        let mut exit = std::mem::take(&mut self.function.blocks[id].exit);
        if failed {
            self.result.changed_graph |= exit != Exit::Unreachable;
            return;
        }
        exit.operands_mut().iter_mut().for_each(|arg| *arg = self.substitution.resolve(*arg));
        while let Some(simpler) = self.exit(id, &exit) {
            exit = simpler;
            self.result.changed_graph = true;
        }
        self.function.blocks[id].exit = exit;
    }

    /// The state of memory that a statement's result depends on, if an earlier result can stand for it at all.
    fn state_for(&self, op: Op) -> Option<u32> {
        read_by(op).map(|part| if part == 0 { 0 } else { self.memory[part.ilog2() as usize] })
    }

    fn statement(&mut self, stmt: &mut Stmt) -> FoldResult {
        match machine::simpler(stmt.op, &stmt.args, |arg| self.definition(arg), |arg| self.known.range(arg)) {
            Some(Simpler::Value(value)) => return FoldResult::Replace(value),
            Some(Simpler::Overflows) => return FoldResult::Fail(Fault::Overflow),
            Some(Simpler::Statement(op, args)) => {
                (stmt.op, stmt.args) = (op, args);
                return self.statement(stmt);
            }
            None => {}
        }
        let args = &stmt.args[..];
        let range = |index: usize| args.get(index).map_or(Ints::ANY, |arg| self.known.range(*arg));
        let (a, b) = (range(0), range(1));
        let replacement = match stmt.op {
            Op::Checked(op) if self.decide(Cond::Fits(op), args) == Some(true) => {
                (stmt.op, stmt.place) = (Op::Int(op.unchecked()), 0);
                return self.statement(stmt);
            }
            Op::Int(op) if numbers::simplest(op, a, b) != op => {
                stmt.op = Op::Int(numbers::simplest(op, a, b));
                return self.statement(stmt);
            }
            Op::Int(op) => match (op, a.constant(), b.constant()) {
                (IntOp::Add | IntOp::Sub, _, Some(0)) | (IntOp::Mul | IntOp::Div | IntOp::DivNatural, _, Some(1)) => {
                    Some(args[0])
                }
                (IntOp::And, _, Some(mask)) if numbers::is_within_mask(a, mask) => Some(args[0]),
                (IntOp::Add, Some(0), _) | (IntOp::Mul, Some(1), _) => Some(args[1]),
                _ => numbers::result_range(stmt.op, a, b).and_then(Ints::constant).map(int),
            },
            Op::Test(cond) => self.decide(cond, args).map(|truth| Operand::Word(value::boolean(truth))),
            Op::Guard(cond, fault) => match self.decide(cond, args) {
                Some(false) => return FoldResult::Fail(fault),
                holds => holds.map(|_| ZERO),
            },
            Op::Alloc(header) => self.existing_object(header, args),
            Op::Load(index) => self.field(args[0], index as usize),
            Op::LoadFloat(index) if let Some(Key::Header(header)) = self.key(args[0]) => {
                let index = usize::from(index);
                if header.is_sequence() || index >= header.fields() {
                    return FoldResult::Keep;
                }
                (stmt.op, stmt.args[0]) = match self.field(args[0], index) {
                    _ if header.is_raw(index) => (Op::Load(index as u32), args[0]),
                    Some(boxed) => (Op::Load(0), boxed),
                    None => return FoldResult::Keep,
                };
                return self.statement(stmt);
            }
            Op::Length => match (args[0], self.definition(args[0])) {
                (Operand::Static(id), _) => Some(int(self.statics.table()[id].header().length() as i64)),
                (_, Some((Op::NewArray(_), args))) => Some(args[0]),
                _ => None,
            },
            _ => None,
        };
        let earlier = || self.known.available(&(stmt.op, stmt.args.clone()), self.state_for(stmt.op)?);
        let Some(value) = replacement.or_else(earlier) else { return FoldResult::Keep };
        let Some(result) = stmt.results.first() else { return FoldResult::Replace(value) };
        match (self.function.type_of(value).machine(), self.function.vars[*result].ty.machine()) {
            (from, to) if from == to => FoldResult::Replace(value),
            // An earlier load of a narrower type did not read all of a raw field.
            (Some(from), Some(to)) if replacement.is_some() || from.bytes() == to.bytes() => {
                (stmt.op, stmt.args) = (Op::Convert(Conversion::bits(from, to)), smallvec![value]);
                self.statement(stmt)
            }
            // Code that cannot run may take a machine value for a word.
            _ => FoldResult::Keep,
        }
    }

    fn field(&self, object: Operand, index: usize) -> Option<Operand> {
        match (object, self.definition(object)) {
            (Operand::Static(id), _) if let Static::Object(_, fields) = &self.statics.table()[id] => {
                fields.get(index).copied()
            }
            (_, Some((Op::Alloc(_), fields))) => fields.get(index).copied(),
            (_, Some((Op::AllocMutable(header), fields))) if header.class() == Class::Mutable => {
                fields.get(index).copied()
            }
            _ => None,
        }
    }

    /// An object of constants is static, and one made of all the fields of its like is that object.
    fn existing_object(&mut self, header: Header, fields: &[Operand]) -> Option<Operand> {
        if fields.iter().all(|field| field.as_var().is_none()) {
            return self.statics.intern(Static::Object(header, fields.to_vec()));
        }
        let loaded_from = |index: usize| match self.definition(fields[index])? {
            (Op::Load(loaded), args) if loaded as usize == index => Some(args[0]),
            _ => None,
        };
        let source = loaded_from(0).filter(|source| self.key(*source) == Some(Key::Header(header)))?;
        (1..fields.len()).all(|index| loaded_from(index) == Some(source)).then_some(source)
    }

    fn remember(&mut self, stmt: &Stmt) {
        let (args, result) = (&stmt.args, stmt.results.first().map_or(ZERO, |var| Operand::Var(*var)));
        if let Some(state) = self.state_for(stmt.op) {
            self.known.make_available((stmt.op, args.clone()), result, state);
        }
        let range = |index: usize| args.get(index).map_or(Ints::ANY, |arg| self.known.range(*arg));
        if let Some(range) = numbers::result_range(stmt.op, range(0), range(1)) {
            self.known.learn_key(result, Key::Int);
            self.known.learn_range(result, range);
        }
        self.renew(written_by(stmt.op));
        step_of(stmt).into_iter().for_each(|(base, step)| self.known.learn_step(base.into(), step, result));
        let stored = match stmt.op {
            Op::AllocMutable(_) => Some((Op::LoadMutable(0), smallvec![result], args[0])),
            Op::Store(index) => Some((Op::LoadMutable(index), args[..1].into(), args[1])),
            Op::Set => Some((Op::Get, args[..2].into(), args[2])),
            Op::SetPacked(packing, column) => Some((Op::GetPacked(packing, column), args[..2].into(), args[2])),
            Op::SetSlot(slot) => Some((Op::GetSlot(slot), Operands::new(), args[0])),
            _ => None,
        };
        if let Some((load, from, value)) = stored
            && let Some(state) = self.state_for(load)
        {
            self.known.make_available((load, from), value, state);
        }
        match stmt.op {
            Op::Guard(cond, _) => self.known.learn(cond, args, true),
            Op::Alloc(header) | Op::AllocMutable(header) => self.allocated(stmt.results[0], header),
            Op::NewArray(header) => self.known.learn_key(result, Key::Class(header.class())),
            _ => {}
        }
        if matches!(stmt.op, Op::Alloc(_) | Op::AllocMutable(_) | Op::Load(_) | Op::Test(_) | Op::NewArray(_))
            || machine::is_looked_into(stmt.op)
        {
            self.definitions[stmt.results[0].index()] = Some((stmt.op, args.clone()));
        }
    }

    fn allocated(&mut self, var: Var, header: Header) {
        self.function.vars[var].header = Some(header);
        self.known.learn_key(var.into(), Key::Header(header));
    }

    /// A slow path that is always taken is no slow path.
    fn always(&mut self, target: Option<BlockId>) -> Exit {
        let Some(target) = target else { return Exit::Unreachable };
        self.function.blocks[target].cold = false;
        Exit::Jump(target, Operands::new())
    }

    /// Where an exit goes if its operands are `args`, if that is known.
    fn destination(&self, exit: &Exit, args: &[Operand]) -> Option<Option<BlockId>> {
        match exit {
            Exit::Branch { cond, yes, no, .. } => {
                self.decide(*cond, args).map(|truth| Some(if truth { *yes } else { *no }))
            }
            Exit::Match { cases, default, .. } => case_for(self.key(args[0])?, cases, *default),
            _ => None,
        }
    }

    fn exit(&mut self, id: BlockId, exit: &Exit) -> Option<Exit> {
        if let Some(target) = self.destination(exit, exit.operands()) {
            return Some(self.always(target));
        }
        match exit {
            Exit::Branch { cond: cond @ (Cond::Is(key) | Cond::IsNot(key)), args, yes, no } => {
                let (case, other) = if matches!(cond, Cond::Is(_)) { (*yes, *no) } else { (*no, *yes) };
                Some(Exit::Match { value: args[0], cases: vec![(*key, case)], default: Some(other) })
            }
            Exit::Match { value, cases, default } => {
                let (Op::Test(cond), args) = self.definition(*value)? else { return None };
                match [value::TRUE, value::FALSE].map(|truth| case_for(Key::Word(truth), cases, *default).flatten()) {
                    [Some(yes), Some(no)] if yes != no => Some(Exit::Branch { cond, args: args.clone(), yes, no }),
                    [yes, no] => Some(self.always(yes.or(no))),
                }
            }
            Exit::Jump(target, args) if *target != id && thread::is_candidate(&self.function.blocks[*target]) => {
                self.jump(id, *target, args)
            }
            _ => None,
        }
    }

    /// Looks at the test that a jump leads to, with this jump's arguments.
    fn jump(&mut self, id: BlockId, target: BlockId, args: &Operands) -> Option<Exit> {
        let join = &self.function.blocks[target];
        let position = |operand: Operand| join.params.iter().position(|param| Operand::Var(*param) == operand);
        let is_defined_there = |operand: &Operand| {
            join.stmts.iter().flat_map(|stmt| &stmt.results).any(|var| Operand::Var(*var) == *operand)
        };
        if join.exit.operands().iter().any(is_defined_there) {
            return None;
        }
        let value =
            |operand: &Operand| position(*operand).map_or(self.substitution.resolve(*operand), |index| args[index]);
        let operands: Operands = join.exit.operands().iter().map(value).collect();
        let exact = match (&join.exit, operands.first().and_then(|value| self.key(*value))) {
            (Exit::Match { cases, .. }, Some(key @ (Key::Word(_) | Key::Header(_)))) if cases.len() > FEW_CASES => {
                self.indexed.entry(target).or_insert_with(|| cases.iter().copied().collect()).get(&key).copied()
            }
            _ => None,
        };
        if let Some(to) = exact.or_else(|| self.destination(&join.exit, &operands).flatten()) {
            self.result.shortcuts.push(Shortcut { from: id, through: target, to });
            return None;
        }

        // A test whose result is only passed on to be matched is better made a branch, which can then be threaded.
        let Exit::Match { value, .. } = join.exit else { return None };
        let index = position(value)?;
        let (Op::Test(cond), tested) = self.definition(args[index])? else { return None };
        let tested = tested.clone();
        let [yes, no] = [TRUE, FALSE].map(|truth| {
            let mut args = args.clone();
            args[index] = truth;
            self.function.add_block(self.function.blocks[id].handler, Vars::new(), Exit::Jump(target, args))
        });
        Some(Exit::Branch { cond, args: tested, yes, no })
    }
}
