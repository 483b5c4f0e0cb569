//! Carries variables through deeply nested functions in linked tuples, where flat closures would be quadratic.
//!
//! A flat closure also captures all that those inside it use. So a chain of `n` continuations, whose last uses every
//! result, copies `n² / 2` variables. This pass leaves each closure a number of captures that is logarithmic in the
//! depth, and keeps them safe for space: a closure reaches a variable only if the flat one would.
//!
//! The tree of functions is cut into *paths*, each of which goes on to the child with the most functions. Along a path,
//! a variable makes a *trip* from each function that has it in hand to the next that needs it. A long trip *changes* at
//! the depth on its way that is the greatest multiple of a power of two, and many that change at one depth go together.
//! Before the change they all last equally long, so each function adds its own to one chain of tuples. The function at
//! the change turns that into a chain with the shortest trips first, and each later function takes its own off the
//! front.
//!
//! ```text
//! depth 1     c1 = (a)
//! depth 2     c2 = (b, c1)
//! depth 32    b, c1 = c2;  a = c1;  d1 = (b);  d2 = (a, d1)
//! depth 40    a, d1 = d2;  use a
//! depth 50    b = d1;      use b
//! ```

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::draft::{DraftOrigin, Drafts, Variable};
use crate::{BlockId, Op, Promise, Shape, Stmt, Var};

/// Short trips stay in flat closures, and so do those of which few change at one depth.
const SHORT_TRIP: u32 = 16;
const FEW_TRIPS: usize = 16;
/// The most variables in one tuple.
const WIDEST: usize = 255;

/// `reachable` lists each function after the one around it.
pub(super) fn relay(drafts: &mut Drafts, reachable: &[usize]) {
    if reachable.iter().all(|&function| drafts.functions[function].depth <= SHORT_TRIP) {
        return;
    }
    let paths = Paths::new(drafts, reachable);
    let changes = paths.changes(drafts, reachable);
    let mut relay = Relay { drafts, paths, copies: FxHashMap::default(), prologues: FxHashMap::default() };
    for ((path, depth), trips) in changes.into_iter().filter(|(_, trips)| trips.len() > FEW_TRIPS) {
        relay.carry(path, depth, trips);
    }
    relay.copies.values_mut().for_each(|copies| copies.sort_unstable());
    if !relay.prologues.is_empty() {
        reachable.iter().for_each(|&function| relay.rewrite(function));
    }
}

/// A path is named by its outermost function.
struct Paths {
    /// By function.
    path: Vec<usize>,
    /// By path, from the outermost on.
    members: Vec<Vec<usize>>,
}

/// Between two depths of a path.
#[derive(Clone, Copy)]
struct Trip {
    var: Var,
    from: u32,
    to: u32,
}

fn parent(drafts: &Drafts, function: usize) -> Option<usize> {
    drafts.functions[function].var.map(|var| drafts.vars[var.index()].owner)
}

/// The variable that a function has to capture for an operand, if any.
fn captured(drafts: &Drafts, function: usize, operand: Var) -> Option<Var> {
    let var = drafts.resolve(operand);
    let variable = &drafts.vars[var.index()];
    (variable.owner != function && !matches!(variable.origin, DraftOrigin::Constant(_))).then_some(var)
}

impl Paths {
    fn new(drafts: &Drafts, reachable: &[usize]) -> Paths {
        let count = drafts.functions.len();
        let (mut sizes, mut heaviest) = (vec![1; count], vec![None; count]);
        for &function in reachable.iter().rev() {
            let Some(parent) = parent(drafts, function) else { continue };
            sizes[parent] += sizes[function];
            heaviest[parent] = heaviest[parent].max(Some((sizes[function], function)));
        }
        let mut paths = Paths { path: (0..count).collect(), members: vec![Vec::new(); count] };
        for &function in reachable {
            paths.members[paths.path[function]].push(function);
            if let Some((_, child)) = heaviest[function] {
                paths.path[child] = paths.path[function];
            }
        }
        paths
    }

    /// Where the way from a variable's definition to a function leaves each path, innermost first.
    fn way<'a>(&'a self, drafts: &'a Drafts, function: usize, var: Var) -> impl Iterator<Item = (usize, u32)> + 'a {
        let owner = self.path[drafts.vars[var.index()].owner];
        let outer = move |&inner: &usize| parent(drafts, self.path[inner]).filter(|_| self.path[inner] != owner);
        std::iter::successors(Some(function), outer).map(|last| (self.path[last], drafts.functions[last].depth))
    }

    /// The long trips, by the path and the depth at which they change.
    fn changes(&self, drafts: &Drafts, reachable: &[usize]) -> BTreeMap<(usize, u32), Vec<Trip>> {
        let mut stops = Vec::new();
        for &function in reachable {
            for block in drafts.functions[function].blocks.values() {
                let operands = block.stmts.iter().flat_map(|stmt| stmt.op.operands());
                let operands = operands.chain(block.exit.operands().iter().copied());
                for var in operands.filter_map(|operand| captured(drafts, function, operand)) {
                    stops.extend(self.way(drafts, function, var).map(|(path, depth)| (path, var, depth)));
                }
            }
        }
        stops.sort_unstable();
        let mut changes = BTreeMap::<_, Vec<Trip>>::new();
        for stops in stops.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (path, var, _) = stops[0];
            // Tuples are made on entry, so the first step is always a capture.
            let inside_owner = drafts.functions[drafts.vars[var.index()].owner].depth + 1;
            let mut from = inside_owner.max(drafts.functions[path].depth);
            for &(_, _, to) in stops {
                if to > from + SHORT_TRIP {
                    let bits = (from ^ to).ilog2();
                    changes.entry((path, to >> bits << bits)).or_default().push(Trip { var, from, to });
                }
                from = from.max(to);
            }
        }
        changes
    }
}

/// One tuple of a chain: some variables, and then the tuple that was made before it.
struct RelayTuple {
    tuple: Var,
    trips: Vec<Trip>,
}

/// What a function does on entry.
#[derive(Default)]
struct Prologue {
    /// What ends a trip or changes its chain.
    arrivals: Vec<Stmt>,
    /// What starts a trip, which may follow one that has just ended.
    departures: Vec<Stmt>,
}

struct Relay<'a> {
    drafts: &'a mut Drafts,
    paths: Paths,
    /// By path and variable: what stands for the variable from each of these depths on.
    copies: FxHashMap<(usize, Var), Vec<(u32, Var)>>,
    prologues: FxHashMap<usize, Prologue>,
}

impl Relay<'_> {
    fn carry(&mut self, path: usize, change: u32, mut trips: Vec<Trip>) {
        let mut chain = Vec::new();
        trips.sort_by_key(|trip| trip.from);
        for trips in trips.chunk_by(|a, b| a.from == b.from).flat_map(|trips| trips.chunks(WIDEST)) {
            let function = self.member(path, trips[0].from);
            let stmt = self.pack(function, &mut chain, trips, trips.iter().map(|trip| trip.var).collect());
            self.prologues.entry(function).or_default().departures.push(stmt);
        }

        let function = self.member(path, change);
        let mut held = Vec::new();
        while let Some(link) = chain.pop() {
            held.extend(self.unpack(function, link, &mut chain));
        }
        held.sort_by_key(|(trip, _)| Reverse(trip.to));
        let mut arrived = held.split_off(held.partition_point(|(trip, _)| trip.to > change));
        for held in held.chunk_by(|a, b| a.0.to == b.0.to).flat_map(|held| held.chunks(WIDEST)) {
            let (trips, fields): (Vec<Trip>, Vec<Var>) = held.iter().copied().unzip();
            let stmt = self.pack(function, &mut chain, &trips, fields);
            self.prologues.entry(function).or_default().arrivals.push(stmt);
        }

        while let Some(link) = chain.pop() {
            arrived.extend(self.unpack(self.member(path, link.trips[0].to), link, &mut chain));
        }
        for (trip, copy) in arrived {
            self.copies.entry((path, trip.var)).or_default().push((trip.to, copy));
        }
    }

    fn member(&self, path: usize, depth: u32) -> usize {
        self.paths.members[path][(depth - self.drafts.functions[path].depth) as usize]
    }

    /// Puts a tuple in front of a chain, and gives the statement that makes it.
    fn pack(&mut self, function: usize, chain: &mut Vec<RelayTuple>, trips: &[Trip], mut fields: Vec<Var>) -> Stmt {
        fields.extend(chain.last().map(|rest| rest.tuple));
        let tuple = self.new_var(function, None);
        chain.push(RelayTuple { tuple, trips: trips.to_vec() });
        Stmt { var: tuple, op: Op::Make(Shape::Tuple(fields.len() as u32), fields) }
    }

    /// Reads the tuple that was in front of `rest`, and gives its variables.
    fn unpack(&mut self, function: usize, link: RelayTuple, rest: &mut [RelayTuple]) -> Vec<(Trip, Var)> {
        let mut fields: Vec<Var> = link.trips.iter().map(|trip| self.new_var(function, Some(trip.var))).collect();
        if let Some(next) = rest.last_mut() {
            next.tuple = self.new_var(function, None);
            fields.push(next.tuple);
        }
        let shape = Shape::Tuple(fields.len() as u32);
        let loads =
            (0..).zip(&fields).map(|(index, &var)| Stmt { var, op: Op::Field(link.tuple, shape.clone(), index) });
        self.prologues.entry(function).or_default().arrivals.extend(loads);
        link.trips.into_iter().zip(fields).collect()
    }

    /// A copy of `original`, or without one a tuple.
    fn new_var(&mut self, function: usize, original: Option<Var>) -> Var {
        let draft = &self.drafts.functions[function];
        let written = draft.written.as_ref().map_or(draft.start, |(_, position)| *position);
        let mut variable = Variable::new(function, DraftOrigin::Computed, draft.start, written);
        (variable.name, variable.promise) = match original.map(|var| &self.drafts.vars[var.index()]) {
            Some(original) => (original.name.clone(), original.promise),
            None => (None, draft.is_typed.then_some(Promise::Tuple)),
        };
        self.drafts.vars.push(variable);
        Var::new(self.drafts.vars.len() - 1)
    }

    /// Gives a function its prologue, and makes it read the nearest copy of each variable.
    fn rewrite(&mut self, function: usize) {
        let mut blocks = std::mem::take(&mut self.drafts.functions[function].blocks);
        if let Some(Prologue { arrivals, departures }) = self.prologues.remove(&function) {
            blocks[BlockId::new(0)].stmts.splice(0..0, arrivals.into_iter().chain(departures));
        }
        for block in blocks.values_mut() {
            let operands = block.stmts.iter_mut().flat_map(|stmt| stmt.op.operands_mut());
            for operand in operands.chain(block.exit.operands_mut()) {
                *operand = self.nearest_copy(function, *operand).unwrap_or(*operand);
            }
        }
        self.drafts.functions[function].blocks = blocks;
    }

    fn nearest_copy(&self, function: usize, operand: Var) -> Option<Var> {
        let var = captured(self.drafts, function, operand)?;
        self.paths.way(self.drafts, function, var).find_map(|(path, depth)| {
            let copies = self.copies.get(&(path, var))?;
            copies[..copies.partition_point(|(from, _)| *from <= depth)].last().map(|(_, copy)| *copy)
        })
    }
}
