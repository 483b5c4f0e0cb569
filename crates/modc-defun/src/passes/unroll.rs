//! Puts copies of an innermost loop's first rounds in front of it.
//!
//! A short loop whose rounds can be counted gets a copy for each, and simplification then removes the loop. Any other gets
//! one if it repeats invariant work, or if only its first round is given an object of unknown layout. That round computes
//! the work, checks and loads included, and simplification has the loop reuse it. So nothing is moved, and nothing runs
//! that did not before.
//!
//! ```text
//! head(i): n = length a; guard i < n; ...       =>       n = length a; guard 0 < n; ...
//!                                                        head(i): guard i < n; ...
//! ```

use modc_abi::value;
use modc_ir::Table;
use modc_low::flow::Dominators;
use modc_low::{
    Block, BlockId, CheckedOp, Cmp, Cond, Exit, Function, Key, Op, Operand, Operands, Static, Stmt, Var, Vars,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::call_graph::CallGraph;
use crate::compilation::Compilation;
use crate::counters::step_of;
use crate::edit::{Edit, int};
use crate::loops::Loops;
use crate::memory;
use crate::repair::{Allowance, repair};
use crate::size::{block_size, function_size};

/// How many levels of a nest of loops may be unrolled.
const MAX_LEVELS: usize = 3;
const MAX_ROUNDS: usize = 16;
/// The most that the copies of one loop may measure.
const MAX_SIZE: usize = 96;
/// A first round is copied if one statement in so many is invariant.
const MIN_SHARE: usize = 10;
/// A function of this size grows no more.
const FULL: usize = 3000;

struct Loop {
    head: BlockId,
    /// In reverse postorder.
    blocks: Vec<BlockId>,
    /// Those that every full round goes through.
    spine: Vec<BlockId>,
    entries: Vec<BlockId>,
    latches: Vec<BlockId>,
    size: usize,
}

/// The statement that defines each variable.
type Definitions<'a> = Vec<Option<&'a Stmt>>;

pub fn unroll_loops(compilation: &mut Compilation) {
    let mut with_loops = CallGraph::new(&mut compilation.program).order;
    with_loops.retain(|id| has_loop(&compilation.program.functions[*id]));
    let mut changed = with_loops.clone();
    for _ in 0..MAX_LEVELS {
        let (functions, statics) = (&mut compilation.program.functions, &compilation.program.statics);
        let all_rounds = |function: &Function, definitions: &Definitions<'_>, it: &Loop| {
            // One more copy makes the test that ends it.
            it.rounds(function, definitions, statics).filter(|rounds| rounds * it.size <= MAX_SIZE).map_or(0, |n| n + 1)
        };
        changed.retain(|id| peel_each(&mut functions[*id], all_rounds));
        compilation.simplify_each(&changed);
        changed.iter().for_each(|id| join_steps(&mut compilation.program.functions[*id]));
    }
    let first_round = |function: &Function, definitions: &Definitions<'_>, it: &Loop| {
        usize::from((it.invariants(function) + it.rebuilt_fields(function, definitions)) * MIN_SHARE >= it.size.max(1))
    };
    changed.clone_from(&with_loops);
    changed.retain(|id| peel_each(&mut compilation.program.functions[*id], first_round));
    compilation.simplify_each(&changed);
    with_loops.iter().for_each(|id| count_last(&mut compilation.program.functions[*id]));
}

fn is_latch((id, block): (BlockId, &Block)) -> bool {
    matches!(block.exit, Exit::Jump(target, _) if target <= id)
}

fn has_loop(function: &Function) -> bool {
    function.blocks.iter().any(is_latch)
}

/// Copies as many rounds of each loop as `wanted` says. The function is tidy. Gives whether it changed.
fn peel_each(function: &mut Function, wanted: impl Fn(&Function, &Definitions<'_>, &Loop) -> usize) -> bool {
    let mut size = function_size(function);
    if size > FULL || !has_loop(function) {
        return false;
    }
    let mut definitions: Definitions<'_> = vec![None; function.vars.len()];
    for stmt in function.blocks.values().flat_map(|block| &block.stmts) {
        stmt.results.iter().for_each(|var| definitions[var.index()] = Some(stmt));
    }
    let plans = plain_loops(function).into_iter().map(|it| (wanted(function, &definitions, &it), it));
    let plans: Vec<(usize, Loop)> = plans.filter(|(copies, _)| *copies > 0).collect();
    if plans.is_empty() {
        return false;
    }
    let (mut allowance, mut redefined) = (Allowance::new(function), Vec::new());
    let (mut moved, mut changed) = (FxHashMap::default(), false);
    for (copies, it) in &plans {
        size += copies * it.size;
        if size <= FULL && allowance.grants(it.head, it.defined(function)) {
            redefined.extend(it.defined(function));
            it.peel(function, *copies, &mut moved);
            changed = true;
        }
    }
    if changed {
        repair(function, &redefined);
    }
    changed
}

/// The small innermost loops that have one head, no `try`, and no call on their usual path.
fn plain_loops(function: &Function) -> Vec<Loop> {
    let dominators = Dominators::new(function);
    let loops = Loops::new(function, &dominators);
    let mut members: Vec<Vec<BlockId>> = vec![Vec::new(); function.blocks.len()];
    function
        .blocks
        .ids()
        .for_each(|id| loops.innermost(id).into_iter().for_each(|head| members[head.index()].push(id)));
    function.blocks.ids().filter_map(|id| loops.around(id)).for_each(|outer| members[outer.index()].clear());
    let is_plain = |block: &Block| {
        let calls = |stmt: &Stmt| matches!(stmt.op, Op::Call(_) | Op::SetSlot(_));
        !matches!(block.exit, Exit::Try { .. }) && (block.cold || !block.stmts.iter().any(calls))
    };
    let as_loop = |(head, blocks): (BlockId, Vec<BlockId>)| {
        let size = blocks.iter().map(|id| block_size(&function.blocks[*id])).sum();
        let fits = |id: &BlockId| is_plain(&function.blocks[*id]) && dominators.dominates(head, *id);
        (blocks.first() == Some(&head) && size <= MAX_SIZE && blocks.len() <= MAX_SIZE).then_some(())?;
        let (latches, entries): (Vec<_>, _) = dominators.predecessors(head).iter().partition(|it| blocks.contains(it));
        let is_passed = |id: &BlockId| latches.iter().all(|latch| dominators.dominates(*id, *latch));
        let spine = blocks.iter().copied().filter(is_passed).collect();
        blocks.iter().all(fits).then_some(Loop { head, blocks, spine, entries, latches, size })
    };
    function.blocks.ids().zip(members).filter_map(as_loop).collect()
}

impl Loop {
    fn defined<'a>(&'a self, function: &'a Function) -> impl Iterator<Item = Var> + 'a {
        let blocks = self.blocks.iter().map(|id| &function.blocks[*id]);
        blocks.flat_map(|block| block.params.iter().chain(block.stmts.iter().flat_map(|stmt| &stmt.results))).copied()
    }

    /// How many statements give the same in every round.
    fn invariants(&self, function: &Function) -> usize {
        let written = self.blocks.iter().fold(0, |parts, id| parts | memory::written_in(&function.blocks[*id]));
        let mut varying: FxHashSet<Var> = self.defined(function).collect();
        let is_invariant = |stmt: &&Stmt| {
            let is_it = memory::read_by(stmt.op).is_some_and(|parts| parts & written == 0)
                && !stmt.args.iter().filter_map(|arg| arg.as_var()).any(|var| varying.contains(&var));
            stmt.results.iter().filter(|_| is_it).for_each(|var| _ = varying.remove(var));
            is_it
        };
        self.spine.iter().flat_map(|id| &function.blocks[*id].stmts).filter(is_invariant).count()
    }

    /// The fields of the objects that each round makes anew for the next, and that only the first gets from elsewhere.
    /// After that round they can stay in registers.
    fn rebuilt_fields(&self, function: &Function, definitions: &Definitions<'_>) -> usize {
        let stmts = || self.blocks.iter().flat_map(|id| &function.blocks[*id].stmts);
        let fields = |(index, &param): (usize, &Var)| {
            let made = |latch: &BlockId| {
                let passed = function.blocks[*latch].exit.operands()[index].as_var()?;
                if let Op::Alloc(header) = definitions[passed.index()]?.op { Some(header) } else { None }
            };
            let header = made(&self.latches[0]).filter(|_| function.vars[param].header.is_none())?;
            let only_loads = |stmt: &Stmt| matches!(stmt.op, Op::Load(_) | Op::LoadFloat(_));
            let is_only_read = stmts().filter(|stmt| stmt.args.contains(&param.into())).all(only_loads);
            (is_only_read && self.latches.iter().all(|latch| made(latch) == Some(header))).then(|| header.fields())
        };
        function.blocks[self.head].params.iter().enumerate().filter_map(fields).sum()
    }

    /// The most full rounds, if a test of a counter or of a list that is in sight ends the loop after few.
    fn rounds(&self, function: &Function, definitions: &Definitions<'_>, statics: &Table<Static>) -> Option<usize> {
        let (&[entry], params) = (&self.entries[..], &function.blocks[self.head].params) else { return None };
        let definition = |operand: Operand| definitions[operand.as_var()?.index()];
        // What a statement gives if its operand is `known`.
        let apply = |stmt: &Stmt, known: Operand| match (stmt.op, known, definition(known)) {
            (_, Operand::Word(word), _) if value::is_int(word) => {
                Some(Operand::Word(word.checked_add(step_of(stmt)?.1.checked_mul(2)?)?))
            }
            (Op::Load(field), Operand::Static(id), _) if let Static::Object(_, fields) = &statics[id] => {
                fields.get(field as usize).copied()
            }
            (Op::Load(field), _, Some(Stmt { op: Op::Alloc(_), args, .. })) => args.get(field as usize).copied(),
            _ => None,
        };
        let by_param = |(index, &param): (usize, &Var)| {
            let passed = |from: BlockId| function.blocks[from].exit.operands()[index];
            let next =
                Some(passed(self.latches[0])).filter(|next| self.latches.iter().all(|it| passed(*it) == *next))?;
            let step = definition(next).filter(|stmt| stmt.args.contains(&param.into()))?;
            let mut current = passed(entry);
            for round in 0..=MAX_ROUNDS {
                let following = apply(step, current);
                let known = |operand: Operand| match operand {
                    _ if operand == param.into() => Some(current),
                    _ if operand == next => following,
                    _ => Some(operand),
                };
                let leaves = |id: &BlockId| {
                    destination(&function.blocks[*id].exit, known).is_some_and(|target| !self.blocks.contains(&target))
                };
                if self.spine.iter().any(leaves) {
                    return Some(round);
                }
                current = following?;
            }
            None
        };
        params.iter().enumerate().filter_map(by_param).min()
    }

    /// Has the entries go through copies of the loop. Its variables then have several definitions. `moved` says which
    /// block now has the exit that another had.
    fn peel(&self, function: &mut Function, copies: usize, moved: &mut FxHashMap<BlockId, BlockId>) {
        // An arm has one predecessor, so each way out becomes a join behind an empty arm, which is copied too.
        let mut originals = self.blocks.clone();
        for id in &self.blocks {
            for arm in function.blocks[*id].exit.targets().collect::<Vec<_>>() {
                if !originals.contains(&arm) {
                    let join = function.split_block(arm, 0, Vars::new());
                    function.blocks[arm].exit = Exit::Jump(join, Operands::new());
                    moved.insert(arm, join);
                    originals.push(arm);
                }
            }
        }
        let mut next_head = self.head;
        for _ in 0..copies {
            let first = function.blocks.len();
            let copy_of = |id: BlockId| originals.iter().position(|it| *it == id).map(|at| BlockId::new(first + at));
            for id in &originals {
                let mut block = function.blocks[*id].clone();
                for target in block.exit.targets_mut() {
                    *target = if *target == self.head { next_head } else { copy_of(*target).unwrap_or(*target) };
                }
                function.blocks.push(block);
            }
            next_head = BlockId::new(first);
        }
        for entry in &self.entries {
            let from = moved.get(entry).copied().unwrap_or(*entry);
            function.blocks[from].exit.targets_mut().for_each(|target| *target = next_head);
        }
    }
}

/// Where an exit goes, if it tests only constants.
fn destination(exit: &Exit, known: impl Fn(Operand) -> Option<Operand>) -> Option<BlockId> {
    let word = |operand: Operand| if let Operand::Word(word) = known(operand)? { Some(word) } else { None };
    match exit {
        Exit::Branch { cond: Cond::Word(cmp), args, yes, no } => {
            let order = word(args[0])?.cmp(&word(args[1])?);
            let holds = match cmp {
                Cmp::Eq => order.is_eq(),
                Cmp::Ne => order.is_ne(),
                Cmp::Lt => order.is_lt(),
                Cmp::Le => order.is_le(),
                Cmp::Gt => order.is_gt(),
                Cmp::Ge => order.is_ge(),
            };
            Some(if holds { *yes } else { *no })
        }
        Exit::Match { value, cases, default } => {
            let key = Key::Word(word(*value)?);
            cases.iter().find(|(case, _)| *case == key).map(|(_, target)| *target).or(*default)
        }
        _ => None,
    }
}

/// Makes one checked step of two in a row that go the same way and raise from the same place. The first overflows only
/// if the second would, and nothing can tell which did.
fn join_steps(function: &mut Function) {
    let uses = function.use_counts();
    for block in function.blocks.values_mut() {
        block.stmts.dedup_by(|second, first| {
            let Some(((base, a), (between, b))) = step_of(first).zip(step_of(second)) else { return false };
            let is_chain = [first.op, second.op].iter().all(|op| matches!(op, Op::Checked(_)))
                && (first.place, first.results[0], uses[between.index()]) == (second.place, between, 1)
                && a.signum() == b.signum()
                && (value::MIN_INT..=value::MAX_INT).contains(&(a + b));
            if is_chain {
                (first.op, first.results) = (Op::Checked(CheckedOp::Add), second.results.clone());
                first.args = [base.into(), int(a + b)].into();
            }
            is_chain
        });
    }
}

/// Moves the steps of counters to the ends of loops, so that each new value can take the register of the old one.
fn count_last(function: &mut Function) {
    for id in function.blocks.ids().filter(|id| is_latch((*id, &function.blocks[*id]))).collect::<Vec<_>>() {
        let stmts = &mut function.blocks[id].stmts;
        let read: FxHashSet<Operand> = stmts.iter().flat_map(|stmt| &stmt.args).copied().collect();
        stmts.sort_by_key(|it| !it.op.may_raise() && step_of(it).is_some() && !read.contains(&it.results[0].into()));
    }
}
