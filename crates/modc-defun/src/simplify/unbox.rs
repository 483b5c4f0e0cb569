//! Passes the fields of an object to a block in place of the object, so that it need not be allocated.
//!
//! ```text
//! jump loop(alloc (i, sum))   loop(p): ... load p.0 ...      =>      jump loop(i, sum)   loop(p0, p1): ... p0 ...
//! ```
//!
//! The block builds the object again from its new parameters. That allocation is dead if the object is only read,
//! and otherwise is sunk to where it is needed.

use modc_abi::value::Header;
use modc_ir::Machine;
use modc_low::flow::Dominators;
use modc_low::{BlockId, Exit, Function, Op, Operand, Ty, Var, VarInfo, Vars};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::landings;
use crate::edit::{Edit, define, field_type, operands};
use crate::hoist::{on_any_path, sure_loads};
use crate::loops::Loops;

const MAX_FIELDS: usize = 12;

struct Candidate {
    block: BlockId,
    header: Header,
    incoming: Vec<Operand>,
    /// The parameters that it is passed to, each with the block that does so.
    passed_to: Vec<(Var, BlockId)>,
    /// The blocks that need the object itself.
    needed_in: Vec<BlockId>,
    /// The variable for each field that is loaded.
    loads: Vec<Option<VarInfo>>,
}

/// The function is tidy.
pub fn split_params(function: &mut Function) -> bool {
    let mut candidates = candidates(function);
    if !candidates.is_empty() {
        choose(function, &mut candidates);
    }
    if candidates.is_empty() {
        return false;
    }
    // A raw field that is only passed on stays in the kind of register that it is loaded into elsewhere.
    let loads = candidates.values().flat_map(|it| it.loads.iter().enumerate().map(|load| (it.header, load)));
    let is_integer = |loaded: &VarInfo| loaded.ty.machine().is_some_and(|ty| !ty.is_float());
    let integers: FxHashSet<(Header, usize)> = loads
        .filter(|(_, (_, loaded))| loaded.as_ref().is_some_and(is_integer))
        .map(|(it, (at, _))| (it, at))
        .collect();
    let field_var = |function: &mut Function, candidate: &Candidate, index: usize| match &candidate.loads[index] {
        Some(loaded) => function.vars.push(loaded.clone()),
        None if integers.contains(&(candidate.header, index)) => function.new_var(Ty::Machine(Machine::I64)),
        None => function.new_var(field_type(candidate.header, index)),
    };
    for id in function.blocks.ids() {
        let Exit::Jump(target, args) = function.blocks[id].exit.clone() else { continue };
        let mut passed = modc_low::Operands::new();
        for (arg, param) in args.into_iter().zip(function.blocks[target].params.clone()) {
            let Some(candidate) = candidates.get(&param) else {
                passed.push(arg);
                continue;
            };
            for index in 0..candidate.header.fields() {
                let field = field_var(function, candidate, index);
                function.blocks[id].stmts.push(define(field, Op::Load(index as u32), [arg]));
                passed.push(field.into());
            }
        }
        function.blocks[id].exit = Exit::Jump(target, passed);
    }
    for id in function.blocks.ids() {
        for param in std::mem::take(&mut function.blocks[id].params) {
            let Some(candidate) = candidates.get(&param) else {
                function.blocks[id].params.push(param);
                continue;
            };
            let fields: Vars =
                (0..candidate.header.fields()).map(|index| field_var(function, candidate, index)).collect();
            function.blocks[id].stmts.insert(0, define(param, Op::Alloc(candidate.header), operands(&fields)));
            function.blocks[id].params.extend(fields);
            // What was static may now be in the heap.
            function.vars[param].ty = Ty::Value;
        }
    }
    true
}

fn candidates(function: &Function) -> FxHashMap<Var, Candidate> {
    let is_landing = landings(function);
    let mut candidates = FxHashMap::default();
    for (block, params) in
        function.blocks.iter().filter(|(id, _)| !is_landing[id.index()]).map(|(id, b)| (id, &b.params))
    {
        for param in params.iter().filter(|param| function.vars[**param].ty == Ty::Value) {
            if let Some(header) = function.vars[*param].header.filter(|h| h.is_immutable() && h.fields() <= MAX_FIELDS)
            {
                let (incoming, passed_to, needed_in) = (Vec::new(), Vec::new(), Vec::new());
                let loads = vec![None; header.fields()];
                candidates.insert(*param, Candidate { block, header, incoming, passed_to, needed_in, loads });
            }
        }
    }
    if candidates.is_empty() {
        return candidates;
    }
    for (id, block) in function.blocks.iter() {
        for stmt in &block.stmts {
            for candidate in stmt.args.iter().filter_map(|arg| arg.as_var()) {
                let Some(candidate) = candidates.get_mut(&candidate) else { continue };
                match stmt.op {
                    Op::Load(index) if is_field(candidate.header, index, &function.vars[stmt.results[0]]) => {
                        candidate.loads[index as usize] = Some(on_any_path(&function.vars[stmt.results[0]]));
                    }
                    _ => candidate.needed_in.push(id),
                }
            }
        }
        for (index, arg) in block.exit.operands().iter().enumerate() {
            let param =
                if let Exit::Jump(target, _) = block.exit { Some(function.blocks[target].params[index]) } else { None };
            if let Some(receiver) = param.and_then(|param| candidates.get_mut(&param)) {
                receiver.incoming.push(*arg);
            }
            match (arg.as_var().and_then(|var| candidates.get_mut(&var)), param) {
                (Some(candidate), Some(param)) => candidate.passed_to.push((param, id)),
                (Some(candidate), None) => candidate.needed_in.push(id),
                (None, _) => {}
            }
        }
    }
    for (param, candidate) in &mut candidates {
        for (object, index, loaded) in sure_loads(function, candidate.block) {
            if object == *param && is_field(candidate.header, index, loaded) {
                candidate.loads[index as usize] = Some(loaded.clone());
            }
        }
    }
    candidates
}

fn is_field(header: Header, index: u32, loaded: &VarInfo) -> bool {
    (index as usize) < header.fields() && header.is_raw(index as usize) == loaded.ty.machine().is_some()
}

/// Keeps the candidates that save an allocation, and add none that runs more often.
fn choose(function: &Function, candidates: &mut FxHashMap<Var, Candidate>) {
    let loops = Loops::new(function, &Dominators::new(function));
    let uses = function.use_counts();
    // A mutable one may be a constructor whose last field is still to be filled.
    let is_allocated = function.vars_defined_by(|op| matches!(op, Op::Alloc(_)));
    loop {
        let mut saves = is_allocated.clone();
        let mut work: Vec<Var> = candidates.keys().copied().collect();
        while let Some(param) = work.pop() {
            if let Some(candidate) = candidates.get(&param).filter(|_| !saves[param.index()])
                && candidate.incoming.iter().filter_map(|arg| arg.as_var()).any(|var| saves[var.index()])
            {
                saves[param.index()] = true;
                work.extend(candidate.passed_to.iter().map(|(next, _)| *next));
            }
        }
        let is_worthwhile = |param: &Var, candidate: &Candidate| {
            let passed_whole = candidate.passed_to.iter().filter(|(next, _)| !candidates.contains_key(next));
            let mut needed_in = candidate.needed_in.iter().chain(passed_whole.map(|(_, block)| block));
            let is_only_for_this =
                |arg: &Operand| arg.as_var().is_none_or(|var| is_allocated[var.index()] && uses[var.index()] == 1);
            let only_moves = !loops.is_header(candidate.block)
                && candidate.loads.iter().any(Option::is_some)
                && candidate.incoming.iter().all(is_only_for_this);
            let is_outside = |block: &BlockId| {
                loops.is_no_deeper(*block, candidate.block) && !loops.is_no_deeper(candidate.block, *block)
            };
            saves[param.index()] && (only_moves || needed_in.all(is_outside))
        };
        let rejected: Vec<Var> =
            candidates.iter().filter(|(param, c)| !is_worthwhile(param, c)).map(|(param, _)| *param).collect();
        if rejected.is_empty() {
            return;
        }
        rejected.iter().for_each(|param| _ = candidates.remove(param));
    }
}
