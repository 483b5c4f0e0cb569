//! Closure conversion.
//!
//! Free variables are gathered from the innermost function outward. Each declared group is split into its strongly
//! connected components, and a component captures what its members use, but for constants and each other. Then each
//! function is written out with variables of its own. Closures are flat, but [`relay`] has first put into tuples
//! what many of them would only pass on.
//!
//! Functions, captures and variables come out in the order of the finished code, whatever order they were built in. So
//! a module that is printed with its functions nested again, and read back, is the same module.
//!
//! ```text
//! let fun size _ = length big        size = closure size [big]
//!     and even n = odd (n - k)   =>  even = closure even [k]      (even and odd are siblings)
//!     and odd n = even (n - 1)
//! in (size, even)
//! ```

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::{fmt, mem};

use modc_abi::value::MAX_FIELDS;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, DraftOrigin, Drafts};
use super::relay::relay;
use super::tidy::tidy;
use crate::source::{FunctionPlaces, Positions};
use crate::{Block, BlockId, Exit, Function, Op, Position, Promise, Role, Shape, SourceMap, Stmt, Table, Var, VarInfo};

/// An object or a closure would have more fields than fit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TooLarge {
    pub position: Position,
    pub message: String,
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.position.line, self.position.column, self.message)
    }
}

impl std::error::Error for TooLarge {}

/// A closure also holds its code's address.
pub(crate) const MAX_CAPTURES: usize = MAX_FIELDS - 1;
/// Each member of a component has a closure, so past this many captures in all of them they share one tuple.
const MAX_COPIED_CAPTURES: usize = 4096;
const FEW_MEMBERS: usize = 16;

pub(super) fn convert(mut drafts: Drafts) -> Result<(Vec<Arc<Function>>, SourceMap), TooLarge> {
    let reachable = tidy_reachable(&mut drafts);
    relay(&mut drafts, &reachable);
    let mut captures = Captures::new(&drafts);
    for &function in reachable.iter().rev() {
        captures.scan(&drafts, function)?;
    }
    let (mut functions, mut places) = (Vec::with_capacity(reachable.len()), SourceMap::default());
    let outermost = reachable.into_iter().rev().filter(|&function| drafts.functions[function].var.is_none());
    let mut work: Vec<Nested> = outermost.map(|function| (function, Rc::default())).collect();
    while let Some((function, captured)) = work.pop() {
        let (blocks, mut nested) = (mem::take(&mut drafts.functions[function].blocks), Vec::new());
        let (function, function_places) =
            FunctionWriter::new(&drafts, &captures, function, &mut nested).write(blocks, &captured);
        work.extend(nested.into_iter().rev());
        places.functions.insert(function.name.clone(), function_places);
        functions.push(Arc::new(function));
    }
    Ok((functions, places))
}

/// Tidies and lists the functions, leaving out those that only unreachable code makes.
fn tidy_reachable(drafts: &mut Drafts) -> Vec<usize> {
    let mut made: Vec<bool> = drafts.functions.iter().map(|draft| draft.var.is_none()).collect();
    let mut reachable = Vec::new();
    for function in 0..made.len() {
        if made[function] {
            let blocks = mem::take(&mut drafts.functions[function].blocks);
            assert!(!blocks.is_empty(), "{} was declared but not defined", drafts.functions[function].name);
            // Tidying passes a parameter's promise on to its argument, which has one type only in a typed function.
            if !drafts.keeps_blocks && !drafts.functions[function].is_typed {
                let params = blocks.values().flat_map(|block| &block.params);
                params.for_each(|param| drafts.vars[param.index()].promise = None);
            }
            let blocks = tidy(blocks, &mut drafts.vars, drafts.keeps_blocks);
            for group in blocks.values().flat_map(|block| &block.stmts).filter_map(|stmt| group_of(drafts, stmt)) {
                made[group].fill(true);
            }
            drafts.functions[function].blocks = blocks;
            reachable.push(function);
        }
    }
    reachable
}

/// The functions that a statement declares.
fn group_of(drafts: &Drafts, stmt: &Stmt) -> Option<Range<usize>> {
    match drafts.vars[stmt.var.index()].origin {
        DraftOrigin::Function(first) => Some(first..first + drafts.functions[first].group_size),
        _ => None,
    }
}

/// Functions that reach each other.
struct Component {
    members: Vec<usize>,
    /// Sorted.
    captures: Vec<Var>,
}

impl Component {
    /// The shape of the tuple that holds the captures, if its closures have only that.
    fn shared(&self) -> Option<Shape> {
        let (members, captures) = (self.members.len(), self.captures.len());
        (members > FEW_MEMBERS && captures > 1 && members * captures > MAX_COPIED_CAPTURES)
            .then_some(Shape::Tuple(captures as u32))
    }
}

struct Captures {
    /// By function: the variables of outer functions that it or those inside it use, sorted.
    free: Vec<Vec<Var>>,
    components: Vec<Component>,
    /// By function.
    component_of: Vec<Option<usize>>,
    /// By the first member of a declared group: its components, each after those that it uses.
    split: Vec<Range<usize>>,
    /// By variable: whether the function that defines it needs it.
    needed: Vec<bool>,
}

impl Captures {
    fn new(drafts: &Drafts) -> Captures {
        let count = drafts.functions.len();
        Captures {
            free: vec![Vec::new(); count],
            components: Vec::new(),
            component_of: vec![None; count],
            split: vec![0..0; count],
            needed: vec![false; drafts.vars.len()],
        }
    }

    /// Finds the free variables of a function, given those of the functions inside it.
    fn scan(&mut self, drafts: &Drafts, function: usize) -> Result<(), TooLarge> {
        let (draft, mut used) = (&drafts.functions[function], Vec::new());
        for block in draft.blocks.values() {
            for stmt in &block.stmts {
                used.extend(stmt.op.operands());
                if let Some(group) = group_of(drafts, stmt) {
                    let first = self.components.len();
                    for members in self.strongly_connected(drafts, group.clone()) {
                        used.extend(self.add_component(drafts, members)?);
                    }
                    self.split[group.start] = first..self.components.len();
                }
            }
            used.extend(block.exit.operands());
        }
        let mut free = Vec::new();
        for var in used.into_iter().map(|var| drafts.resolve(var)) {
            let variable = &drafts.vars[var.index()];
            if variable.owner == function {
                self.needed[var.index()] = true;
            } else if !matches!(variable.origin, DraftOrigin::Constant(_)) {
                free.push(var);
            }
        }
        assert!(draft.var.is_some() || free.is_empty(), "{} uses a variable that is not in scope", draft.name);
        free.sort_unstable();
        free.dedup();
        self.free[function] = free;
        Ok(())
    }

    fn strongly_connected(&self, drafts: &Drafts, group: Range<usize>) -> Vec<Vec<usize>> {
        if group.len() == 1 {
            return vec![vec![group.start]];
        }
        let mut graph = DiGraph::<usize, ()>::new();
        let nodes: Vec<NodeIndex> = group.clone().map(|member| graph.add_node(member)).collect();
        for (member, &node) in group.clone().zip(&nodes) {
            for var in &self.free[member] {
                if let DraftOrigin::Function(other) = drafts.vars[var.index()].origin
                    && group.contains(&other)
                {
                    graph.add_edge(node, nodes[other - group.start], ());
                }
            }
        }
        kosaraju_scc(&graph).into_iter().map(|nodes| nodes.into_iter().map(|node| graph[node]).collect()).collect()
    }

    fn add_component(&mut self, drafts: &Drafts, mut members: Vec<usize>) -> Result<&[Var], TooLarge> {
        let index = self.components.len();
        members.sort_unstable();
        members.iter().for_each(|&member| self.component_of[member] = Some(index));
        let mut captures: Vec<Var> = members.iter().flat_map(|&member| &self.free[member]).copied().collect();
        captures.retain(|&var| self.sibling(drafts, members[0], var).is_none());
        captures.sort_unstable();
        captures.dedup();
        let (count, position) = (captures.len(), drafts.functions[members[0]].start);
        if count > MAX_CAPTURES {
            let message = format!("this function uses {count} outer variables, but the limit is {MAX_CAPTURES}");
            return Err(TooLarge { position, message });
        }
        self.components.push(Component { members, captures });
        Ok(&self.components[index].captures)
    }

    /// The function in `var`, if it is in the component of `function`.
    fn sibling(&self, drafts: &Drafts, function: usize, var: Var) -> Option<usize> {
        match drafts.vars[var.index()].origin {
            DraftOrigin::Function(other) if self.component_of[other] == self.component_of[function] => Some(other),
            _ => None,
        }
    }
}

/// A function, with what its closure holds in order.
type Nested = (usize, Rc<[Var]>);

/// Writes out one function.
struct FunctionWriter<'a> {
    drafts: &'a Drafts,
    captures: &'a Captures,
    function: usize,
    vars: Table<VarInfo>,
    positions: Vec<(Position, Position)>,
    /// The function's own variable for each that it defines or captures.
    local: FxHashMap<Var, Var>,
    /// The same for constants and siblings, which each block makes for itself.
    repeated: FxHashMap<Var, Var>,
    stmts: Vec<Stmt>,
    /// The functions that it makes.
    nested: &'a mut Vec<Nested>,
    /// The handlers of the tries so far, and for the value that each has caught, its place.
    handlers: FxHashSet<BlockId>,
    caught: FxHashMap<Var, Var>,
}

impl<'a> FunctionWriter<'a> {
    fn new(drafts: &'a Drafts, captures: &'a Captures, function: usize, nested: &'a mut Vec<Nested>) -> Self {
        let (vars, positions, local, repeated, stmts, handlers, caught) = Default::default();
        FunctionWriter { drafts, captures, function, vars, positions, local, repeated, stmts, nested, handlers, caught }
    }

    fn write(mut self, blocks: Table<Block>, captured: &[Var]) -> (Function, FunctionPlaces) {
        let (drafts, captures) = (self.drafts, self.captures);
        let draft = &drafts.functions[self.function];
        let params = draft.params.iter().map(|&param| self.define(param)).collect();
        let component = captures.component_of[self.function].map(|index| &captures.components[index]);
        let role = match component {
            Some(Component { members, .. }) => Role::Nested { group: drafts.functions[members[0]].name.clone() },
            None => draft.role.clone(),
        };
        let shared = component.and_then(Component::shared);
        let shared = shared.map(|shape| (self.push_tuple(self.function, Op::Captured(0)), shape));
        let free = &captures.free[self.function];
        for (&outer, index) in captured.iter().zip(0..).filter(|(outer, _)| free.binary_search(outer).is_ok()) {
            let op = shared.clone().map_or(Op::Captured(index), |(tuple, shape)| Op::Field(tuple, shape, index));
            self.push(outer, op);
        }
        let blocks = blocks.ids().zip(blocks.into_values()).map(|(id, block)| self.block(id, block)).collect();
        let (name, captures) = (draft.name.clone(), if shared.is_some() { 1 } else { captured.len() as u32 });
        let Draft { type_digest, is_typed, is_stand_in, is_anonymous, .. } = *draft;
        let function = Function {
            name,
            role,
            captures,
            params,
            type_digest,
            is_typed,
            is_stand_in,
            is_anonymous,
            is_library: false,
            vars: self.vars,
            blocks,
        };
        let (vars, written) = self.positions.into_iter().unzip();
        let elsewhere = draft.written.clone().map(|(text, start)| (text, Positions { start, vars: written }));
        let here = Positions { start: draft.start, vars };
        (function, FunctionPlaces { here, elsewhere })
    }

    fn block(&mut self, id: BlockId, Block { mut params, stmts, mut exit, handler }: Block) -> Block {
        self.repeated = FxHashMap::default();
        params.iter_mut().for_each(|param| *param = self.define(*param));
        if self.handlers.contains(&id) {
            self.caught.insert(params[0], params[1]);
        }
        if let Exit::Try { handler, .. } = exit {
            self.handlers.insert(handler);
        }
        for mut stmt in stmts {
            if let Some(group) = group_of(self.drafts, &stmt) {
                self.closures(group.start);
            } else if self.captures.needed[stmt.var.index()]
                || !matches!(self.drafts.vars[stmt.var.index()].origin, DraftOrigin::Constant(_))
            {
                self.repeat_constants(stmt.op.operands());
                stmt.op.operands_mut().for_each(|var| *var = self.read(*var));
                let raises = matches!(stmt.op, Op::Raise(_) | Op::Reraise(..));
                // What a handler raises again keeps its origin.
                if let Op::Raise(value) = stmt.op
                    && let Some(&place) = self.caught.get(&value)
                {
                    stmt.op = Op::Reraise(value, place);
                }
                self.push(stmt.var, stmt.op);
                if raises {
                    self.vars[self.local[&stmt.var]] = VarInfo::default();
                }
            }
        }
        self.repeat_constants(exit.operands().iter().copied());
        exit.operands_mut().iter_mut().for_each(|var| *var = self.read(*var));
        let block = Block { params, stmts: mem::take(&mut self.stmts), exit, handler };
        if let Some(last) = block.stmts.last().filter(|_| block.is_tail_call(block.stmts.len() - 1)) {
            self.vars[last.var].promise = None;
        }
        block
    }

    /// Makes the members of a group that are used from outside their components, and at least one of each.
    fn closures(&mut self, group: usize) {
        let (drafts, captures) = (self.drafts, self.captures);
        for component in &captures.components[captures.split[group].clone()] {
            let mut outer = component.captures.clone();
            outer.sort_by_key(|var| self.local.get(var).ok_or(*var));
            let mut captured: Vec<Var> = outer.iter().map(|&var| self.read(var)).collect();
            let outer: Rc<[Var]> = outer.into();
            self.nested.extend(component.members.iter().map(|&member| (member, outer.clone())));
            if let Some(shape) = component.shared() {
                captured = vec![self.push_tuple(component.members[0], Op::Make(shape, captured))];
            }
            let members = component.members.iter().map(|&member| &drafts.functions[member]);
            let members = members.filter_map(|draft| Some((draft.var?, &draft.name)));
            let unused = !members.clone().any(|(var, _)| captures.needed[var.index()]);
            for (index, (var, name)) in members.enumerate() {
                if captures.needed[var.index()] || (unused && index == 0) {
                    self.push(var, Op::Closure(name.clone(), captured.clone()));
                }
            }
        }
    }

    /// Constants come before siblings, as they would if the function had written them itself.
    fn repeat_constants(&mut self, operands: impl Iterator<Item = Var>) {
        for var in operands {
            let var = self.drafts.resolve(var);
            if self.drafts.vars[var.index()].owner != self.function
                && matches!(self.drafts.vars[var.index()].origin, DraftOrigin::Constant(_))
            {
                self.read(var);
            }
        }
    }

    fn read(&mut self, var: Var) -> Var {
        let var = self.drafts.resolve(var);
        if let Some(&local) = self.local.get(&var).or_else(|| self.repeated.get(&var)) {
            return local;
        }
        let op = match (&self.drafts.vars[var.index()].origin, self.captures.sibling(self.drafts, self.function, var)) {
            (DraftOrigin::Constant(op), _) => op.clone(),
            (_, Some(sibling)) => Op::Sibling(self.drafts.functions[sibling].name.clone()),
            _ => panic!("{} uses a variable before it is defined", self.drafts.functions[self.function].name),
        };
        let local = self.fresh(var);
        self.repeated.insert(var, local);
        self.stmts.push(Stmt { var: local, op });
        local
    }

    fn push(&mut self, var: Var, op: Op) {
        let var = self.define(var);
        self.stmts.push(Stmt { var, op });
    }

    /// Appends a statement that gives the shared captures of `member`.
    fn push_tuple(&mut self, member: usize, op: Op) -> Var {
        let var = self.fresh(self.drafts.functions[member].var.expect("a member is nested"));
        let is_typed = self.drafts.functions[self.function].is_typed;
        self.vars[var] = VarInfo { name: None, promise: is_typed.then_some(Promise::Tuple) };
        self.stmts.push(Stmt { var, op });
        var
    }

    fn define(&mut self, var: Var) -> Var {
        let local = self.fresh(var);
        self.local.insert(var, local);
        local
    }

    fn fresh(&mut self, like: Var) -> Var {
        let variable = &self.drafts.vars[like.index()];
        self.positions.push((variable.position, variable.written));
        self.vars.push(VarInfo { name: variable.name.clone(), promise: variable.promise })
    }
}
