//! What is known of values at a point of a function, from the definitions and tests that dominate it.

use modc_abi::value::{self, Class};
use modc_cfa::facts::Ints;
use modc_ir::Relation;
use modc_low::{BlockId, Cmp, Cond, Key, Op, Operand, Operands, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::numbers;
use crate::edit::TRUE;

/// How many of a variable's latest bounds are tried, and how many are chained.
const MAX_BOUNDS: usize = 3;
const MAX_LINKS: usize = 3;

/// The ways in which two words may compare.
type Outcomes = u8;
const LESS: Outcomes = 1;
const EQUAL: Outcomes = 2;
const GREATER: Outcomes = 4;

fn outcomes(cmp: Cmp) -> Outcomes {
    match cmp {
        Cmp::Eq => EQUAL,
        Cmp::Ne => LESS | GREATER,
        Cmp::Lt => LESS,
        Cmp::Le => LESS | EQUAL,
        Cmp::Gt => GREATER,
        Cmp::Ge => GREATER | EQUAL,
    }
}

fn swapped(outcomes: Outcomes) -> Outcomes {
    outcomes & EQUAL | (outcomes & LESS) << 2 | (outcomes & GREATER) >> 2
}

fn relation(outcomes: Outcomes) -> Relation {
    match (outcomes & LESS != 0, outcomes & EQUAL != 0, outcomes & GREATER != 0) {
        (true, _, true) => Relation::NotEqual,
        (true, true, _) => Relation::LessOrEqual,
        (true, false, _) => Relation::Less,
        (_, true, true) => Relation::GreaterOrEqual,
        (_, false, true) => Relation::Greater,
        (false, _, false) => Relation::Equal,
    }
}

/// Whether a value that has the key `known` has the key `tested`, if that follows.
pub fn implies(known: Key, tested: Key) -> Option<bool> {
    let contains = |wide: Key, narrow: Key| match (wide, narrow) {
        (Key::Int, Key::Word(word)) => value::is_int(word),
        (Key::Class(class), Key::Header(header)) => header.class() == class,
        (Key::Class(class), Key::Arity(_)) => class == Class::Closure,
        (Key::Arity(arity), Key::Header(header)) => header.class() == Class::Closure && header.arity() == arity.into(),
        _ => wide == narrow,
    };
    if contains(tested, known) { Some(true) } else { (!contains(known, tested)).then_some(false) }
}

/// Where a match sends a value with this key, if that follows. The inner `None` is for no case and no default.
pub fn case_for(known: Key, cases: &[(Key, BlockId)], default: Option<BlockId>) -> Option<Option<BlockId>> {
    let mut best: Option<(Key, BlockId)> = None;
    for (key, target) in cases {
        if implies(known, *key)? && best.is_none_or(|(wider, _)| implies(*key, wider) == Some(true)) {
            best = Some((*key, *target));
        }
    }
    Some(best.map(|(_, target)| target).or(default))
}

enum Undo {
    Key(Var, Option<Key>),
    Range(Var, Ints),
    Relation([Operand; 2], Option<Outcomes>),
    Available((Op, Operands), Option<(Operand, u32)>),
    Bound(Var),
}

/// Facts are added on the way down the dominator tree, and undone on the way up.
pub struct Knowledge {
    keys: Vec<Option<Key>>,
    /// [`Ints::ANY`] also stands for values that are no integers.
    ranges: Vec<Ints>,
    /// The lesser operand comes first.
    relations: FxHashMap<[Operand; 2], Outcomes>,
    /// For a variable, others that it does not exceed, each with whether it is less. The latest comes last.
    bounds: FxHashMap<Var, SmallVec<[(Var, bool); 2]>>,
    /// The results of statements that ran, each with the state of memory in which it holds.
    available: FxHashMap<(Op, Operands), (Operand, u32)>,
    undo: Vec<Undo>,
}

impl Knowledge {
    pub fn new(keys: Vec<Option<Key>>) -> Knowledge {
        let (relations, bounds, available) = Default::default();
        Knowledge { ranges: vec![Ints::ANY; keys.len()], keys, relations, bounds, available, undo: Vec::new() }
    }

    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Undo::Key(var, key) => self.keys[var.index()] = key,
                Undo::Range(var, range) => self.ranges[var.index()] = range,
                Undo::Relation(pair, Some(old)) => _ = self.relations.insert(pair, old),
                Undo::Relation(pair, None) => _ = self.relations.remove(&pair),
                Undo::Available(stmt, Some(old)) => _ = self.available.insert(stmt, old),
                Undo::Available(stmt, None) => _ = self.available.remove(&stmt),
                Undo::Bound(var) => _ = self.bounds.get_mut(&var).and_then(SmallVec::pop),
            }
        }
    }

    pub fn key(&self, var: Var) -> Option<Key> {
        self.keys[var.index()]
    }

    pub fn learn_key(&mut self, operand: Operand, key: Key) {
        let Operand::Var(var) = operand else { return };
        if self.key(var).is_none_or(|known| implies(known, key).is_none()) {
            self.undo.push(Undo::Key(var, self.keys[var.index()].replace(key)));
        }
        if let Key::Word(word) = key {
            self.learn_range(operand, self.range(Operand::Word(word)));
        }
    }

    pub fn range(&self, operand: Operand) -> Ints {
        match operand {
            Operand::Var(var) => self.ranges[var.index()],
            Operand::Word(word) if value::is_int(word) => Ints::exactly(word >> 1),
            _ => Ints::ANY,
        }
    }

    pub fn learn_range(&mut self, operand: Operand, range: Ints) {
        if let Some(var) = operand.as_var().filter(|var| self.ranges[var.index()] != range && !range.is_empty()) {
            self.undo.push(Undo::Range(var, std::mem::replace(&mut self.ranges[var.index()], range)));
        }
    }

    pub fn available(&self, stmt: &(Op, Operands), state: u32) -> Option<Operand> {
        self.available.get(stmt).filter(|(_, then)| *then == state).map(|(result, _)| *result)
    }

    pub fn make_available(&mut self, stmt: (Op, Operands), result: Operand, state: u32) {
        let old = self.available.insert(stmt.clone(), (result, state));
        self.undo.push(Undo::Available(stmt, old));
    }

    fn possible(&self, a: Operand, b: Operand) -> Outcomes {
        if a > b {
            return swapped(self.possible(b, a));
        }
        if a == b {
            return EQUAL;
        }
        if let (Operand::Word(x), Operand::Word(y)) = (a, b) {
            return if x < y { LESS } else { GREATER };
        }
        let (x, y) = (self.range(a), self.range(b));
        let only_if = |outcome: Outcomes, holds: bool| if holds { outcome } else { 0 };
        let by_range = only_if(LESS, x.low < y.high)
            | only_if(EQUAL, x.low <= y.high && y.low <= x.high)
            | only_if(GREATER, x.high > y.low);
        by_range & self.relations.get(&[a, b]).copied().unwrap_or(LESS | EQUAL | GREATER)
    }

    fn learn_bound(&mut self, low: Operand, high: Operand, is_less: bool) {
        if let (Operand::Var(low), Operand::Var(high)) = (low, high) {
            self.bounds.entry(low).or_default().push((high, is_less));
            self.undo.push(Undo::Bound(low));
        }
    }

    fn latest_bounds(&self, var: Var) -> impl Iterator<Item = (Var, bool)> {
        self.bounds.get(&var).into_iter().flat_map(|bounds| bounds.iter().rev().take(MAX_BOUNDS)).copied()
    }

    /// Learns that `result` is `base` plus a constant.
    pub fn learn_step(&mut self, base: Operand, step: i64, result: Operand) {
        if step < 0 {
            self.learn_bound(result, base, true);
        } else if let (1, Operand::Var(base)) = (step, base) {
            let above: SmallVec<[_; MAX_BOUNDS]> = self.latest_bounds(base).filter(|(_, is_less)| *is_less).collect();
            above.into_iter().for_each(|(high, _)| self.learn_bound(result, high.into(), false));
        }
    }

    /// Whether a chain of at most `links` bounds shows that `low` is less than `high`, or unless `must_be_less` equal.
    fn is_bounded(&self, low: Var, high: Var, must_be_less: bool, links: usize) -> bool {
        let leads_there =
            |(next, is_less): (Var, bool)| self.is_bounded(next, high, must_be_less && !is_less, links - 1);
        low == high && !must_be_less || links > 0 && self.latest_bounds(low).any(leads_there)
    }

    /// Whether a comparison holds, if that follows.
    pub fn compare(&self, cond: Cond, a: Operand, b: Operand) -> Option<bool> {
        let cmp = match (cond, a, b) {
            (Cond::Word(cmp), ..) => cmp,
            (Cond::Below, ..) if self.range(a).low >= 0 && self.range(b).low >= 0 => Cmp::Lt,
            (Cond::Below, Operand::Word(x), Operand::Word(y)) => return Some((x as u64) < y as u64),
            (Cond::Machine(ty, test), Operand::Machine(_, x), Operand::Machine(_, y)) => {
                return Some(test.holds(ty, x, y));
            }
            (Cond::Fits(op), ..) => {
                let is_tested = || self.available(&(Op::Test(cond), [a, b].into()), 0) == Some(TRUE);
                return (numbers::fits(op, self.range(a), self.range(b)) || is_tested()).then_some(true);
            }
            (Cond::Pointers, Operand::Word(_), _) | (Cond::Pointers, _, Operand::Word(_)) => return Some(false),
            _ => return None,
        };
        let possible = self.possible(a, b);
        if let (Cmp::Lt | Cmp::Le, Operand::Var(low), Operand::Var(high)) = (cmp, a, b)
            && self.is_bounded(low, high, cmp == Cmp::Lt, MAX_LINKS)
        {
            return Some(true);
        }
        if possible & !outcomes(cmp) == 0 { Some(true) } else { (possible & outcomes(cmp) == 0).then_some(false) }
    }

    /// Learns from a condition's having been found true or false.
    pub fn learn(&mut self, cond: Cond, args: &[Operand], truth: bool) {
        let found = match (cond, truth) {
            (Cond::Is(key), true) | (Cond::IsNot(key), false) => return self.learn_key(args[0], key),
            (Cond::Fits(_), true) => return self.make_available((Op::Test(cond), args.into()), TRUE, 0),
            (Cond::Word(cmp), true) => outcomes(cmp),
            (Cond::Word(cmp), false) => outcomes(cmp) ^ (LESS | EQUAL | GREATER),
            (Cond::Below, true) if self.range(args[1]).low >= 0 => {
                self.learn_range(args[0], self.range(args[0]).meet(Ints::NATURAL));
                LESS
            }
            _ => return,
        };
        let (a, b) = (args[0], args[1]);
        let (pair, ordered) = if a <= b { ([a, b], found) } else { ([b, a], swapped(found)) };
        let narrowed = ordered & self.possible(pair[0], pair[1]);
        let old = self.relations.insert(pair, narrowed);
        self.undo.push(Undo::Relation(pair, old));
        // Words that are known to differ may be no integers, but ones that are also ordered are.
        let is_ordered = old.is_some_and(|old| old == LESS | EQUAL || old == GREATER | EQUAL) && narrowed != 0;
        let found = if !is_ordered {
            found
        } else if a <= b {
            narrowed
        } else {
            swapped(narrowed)
        };
        for (this, other, found) in [(a, b, found), (b, a, swapped(found))] {
            if found & !EQUAL == LESS {
                self.learn_bound(this, other, found == LESS);
            }
            // What only differs from an integer need not be one.
            if found != LESS | GREATER || self.range(this) != Ints::ANY {
                self.learn_range(this, self.range(this).such_that(relation(found), self.range(other)));
            }
            if let (EQUAL, Operand::Word(word)) = (found, other) {
                self.learn_key(this, Key::Word(word));
            }
        }
    }
}
