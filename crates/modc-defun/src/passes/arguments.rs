//! Drops unused parameters, and passes the fields of an object in place of an object that is only read.
//!
//! ```text
//! call f(alloc (a, b))    f(p): ... load p.1 ...      =>      call f(b)    f(p1): ... p1 ...
//! ```
//!
//! This is how tuples stay off the heap across calls, and how a closure's captures travel in registers. The callers
//! make the loads, so every argument must have the fields, whichever path the function then takes.

use std::collections::{BTreeMap, BTreeSet};

use modc_abi::value::Header;
use modc_low::{Callee, Exit, Function, FunctionId, Op, Operand, Operands, Program, Stmt, Ty, Var, VarInfo};

use super::call_graph::{CallGraph, is_deeply_recursive};
use crate::compilation::Compilation;
use crate::edit::{Edit, Substitution, define};
use crate::hoist::{on_any_path, sure_loads};

/// Flattening stops at these many parameters of each kind, a little above what the registers hold.
const MAX_WORDS: usize = 8;
const MAX_FLOATS: usize = 8;
/// A function that keeps a frame while it recurses has to save each field where it saved one pointer.
const MAX_FIELDS_IN_RECURSION: usize = 2;

#[derive(Clone, Default)]
struct Param {
    /// Whether the object itself is needed.
    is_whole: bool,
    is_used: bool,
    /// Whether some caller allocates the argument.
    is_allocated: bool,
    /// The header that every argument has, if it is known and immutable.
    header: Option<Header>,
    /// How many fields every argument is sure to have, and those that a load shows to be tagged words.
    safe_fields: usize,
    safe_words: BTreeSet<u32>,
    /// The variable for each field that is loaded.
    fields: BTreeMap<u32, VarInfo>,
    /// The parameters that it is passed on to, and that are passed on to it.
    passed_to: Vec<usize>,
    passed_from: Vec<usize>,
}

impl Param {
    fn has_word(&self, field: u32) -> bool {
        let is_word = |header: Header| (field as usize) < header.fields() && !header.is_raw(field as usize);
        self.safe_words.contains(&field) || self.header.is_some_and(is_word)
    }
}

struct Params {
    /// Those of all functions, in order.
    all: Vec<Param>,
    first: Vec<usize>,
}

impl Params {
    fn of(&self, program: &Program, id: FunctionId) -> &[Param] {
        &self.all[self.first[id.index()]..][..program.functions[id].params.len()]
    }
}

pub fn flatten_arguments(compilation: &mut Compilation) {
    let graph = CallGraph::new(&mut compilation.program);
    let mut params = Params { all: Vec::new(), first: Vec::new() };
    for (id, function) in compilation.program.functions.iter() {
        params.first.push(params.all.len());
        let is_fixed = graph.is_fixed[id.index()];
        params.all.extend(function.params.iter().map(|_| Param {
            is_whole: is_fixed,
            is_used: is_fixed,
            ..Param::default()
        }));
    }
    graph.order.iter().for_each(|id| survey(&mut params, &compilation.program.functions[*id], *id));
    settle(&mut params, &compilation.program, &graph);

    let plans: Vec<Option<Vec<Param>>> = compilation
        .program
        .functions
        .ids()
        .map(|id| {
            let own = params.of(&compilation.program, id);
            own.iter().any(|param| !param.is_whole).then(|| own.to_vec())
        })
        .collect();
    let mut rewritten = Vec::new();
    for &id in &graph.order {
        let function = &mut compilation.program.functions[id];
        let changed = rewrite_calls(function, &plans);
        if let Some(plan) = &plans[id.index()] {
            rewrite_params(function, plan);
        }
        if changed || plans[id.index()].is_some() {
            rewritten.push(id);
        }
    }
    compilation.simplify_each(&rewritten);
}

/// Notes what a function does with its parameters, and what it passes to others.
fn survey(params: &mut Params, function: &Function, id: FunctionId) {
    let mut index_of: Vec<Option<usize>> = vec![None; function.vars.len()];
    let mut is_allocated = function.vars_defined_by(|op| matches!(op, Op::Alloc(_)));
    for (position, var) in function.params.iter().enumerate() {
        let index = params.first[id.index()] + position;
        index_of[var.index()] = Some(index);
        if let Some(header) = function.vars[*var].header.filter(|header| header.is_immutable()) {
            (params.all[index].header, params.all[index].safe_fields) = (Some(header), header.fields());
        }
    }
    let param = |operand: &Operand| index_of[operand.as_var()?.index()];
    for (object, field, loaded) in sure_loads(function, Function::ENTRY) {
        let Some(index) = index_of[object.index()] else { continue };
        let (param, count) = (&mut params.all[index], field as usize + 1);
        param.safe_fields = param.safe_fields.max(count);
        if loaded.ty.machine().is_none() {
            param.safe_words.insert(field);
        }
        param.fields.insert(field, loaded.clone());
    }
    for block in function.blocks.values() {
        block.params.iter().for_each(|var| is_allocated[var.index()] = function.vars[*var].header.is_some());
        let tail_call = if let Exit::TailCall(callee, _) = block.exit { Some(Op::Call(callee)) } else { None };
        let steps = block.stmts.iter().map(|stmt: &Stmt| (Some(stmt.op), &stmt.args[..], stmt.results.first()));
        for (op, args, result) in steps.chain([(tail_call, block.exit.operands(), None)]) {
            for (position, arg) in args.iter().enumerate() {
                match (op, param(arg), result) {
                    (Some(Op::Call(Callee::Direct(callee))), from, _) => {
                        let to = params.first[callee.index()] + position;
                        params.all[to].is_allocated |= arg.as_var().is_some_and(|var| is_allocated[var.index()]);
                        params.all[to].passed_from.extend(from);
                        from.into_iter().for_each(|from| params.all[from].passed_to.push(to));
                    }
                    (Some(Op::Load(field)), Some(index), Some(result)) => {
                        params.all[index].is_used = true;
                        add_field(&mut params.all[index], field, &function.vars[*result]);
                    }
                    (_, Some(index), _) => (params.all[index].is_whole, params.all[index].is_used) = (true, true),
                    _ => {}
                }
            }
        }
    }
}

/// Notes a load that may not run. Gives whether that changed anything.
fn add_field(param: &mut Param, field: u32, loaded: &VarInfo) -> bool {
    let Some(known) = param.fields.get(&field) else {
        return param.fields.insert(field, on_any_path(loaded)).is_none();
    };
    let disagrees = known.ty.machine() != loaded.ty.machine();
    disagrees && !std::mem::replace(&mut param.is_whole, true)
}

/// A parameter needs all that those need to which it is passed on.
fn spread_needs(all: &mut [Param], mut work: Vec<usize>) {
    while let Some(to) = work.pop() {
        let Param { is_whole, is_used, fields, passed_from, .. } = all[to].clone();
        for from in passed_from {
            let param = &mut all[from];
            let mut changed = is_whole && !param.is_whole || is_used && !param.is_used;
            param.is_whole |= is_whole;
            param.is_used |= is_used;
            fields.iter().for_each(|(field, loaded)| changed |= add_field(param, *field, loaded));
            work.extend(changed.then_some(from));
        }
    }
}

/// Keeps whole each parameter that is unsafe or not worth flattening, and then all that are passed to it.
fn settle(params: &mut Params, program: &Program, graph: &CallGraph) {
    let mut work: Vec<usize> = (0..params.all.len()).filter(|index| params.all[*index].is_allocated).collect();
    while let Some(from) = work.pop() {
        for to in params.all[from].passed_to.clone() {
            work.extend((!std::mem::replace(&mut params.all[to].is_allocated, true)).then_some(to));
        }
    }
    let mut refused: Vec<usize> = (0..params.all.len()).collect();
    while !refused.is_empty() {
        spread_needs(&mut params.all, std::mem::take(&mut refused));
        for id in graph.private() {
            let function = &program.functions[id];
            let max_fields = if is_deeply_recursive(program, id) { MAX_FIELDS_IN_RECURSION } else { usize::MAX };
            let own = params.first[id.index()]..params.first[id.index()] + function.params.len();
            let mut count = [0; 2];
            let kind = |ty: Ty| usize::from(ty.is_float());
            own.clone()
                .zip(&function.params)
                .filter(|(index, _)| params.all[*index].is_used)
                .for_each(|(_, var)| count[kind(function.vars[*var].ty)] += 1);
            for index in
                own.filter(|index| params.all[*index].is_used && !params.all[*index].is_whole).collect::<Vec<_>>()
            {
                let param = &mut params.all[index];
                let mut after = [count[0] - 1, count[1]];
                param.fields.values().for_each(|field| after[kind(field.ty)] += 1);
                let is_safe = param.fields.iter().all(|(field, loaded)| match loaded.ty {
                    Ty::Machine(_) => (*field as usize) < param.safe_fields,
                    _ => param.has_word(*field),
                });
                let is_invariant = param.passed_to.contains(&index);
                let fits = after[0] <= MAX_WORDS.max(count[0]) && after[1] <= MAX_FLOATS.max(count[1]);
                if is_safe && param.is_allocated && fits && (!is_invariant || param.fields.len() <= max_fields) {
                    count = after;
                } else {
                    param.is_whole = true;
                    refused.push(index);
                }
            }
        }
    }
}

fn rewrite_calls(function: &mut Function, plans: &[Option<Vec<Param>>]) -> bool {
    let mut changed = false;
    let mut rewrite =
        |vars: &mut modc_ir::Table<VarInfo>, stmts: &mut Vec<Stmt>, callee: Callee, args: &mut Operands| {
            let Callee::Direct(callee) = callee else { return };
            let Some(plan) = &plans[callee.index()] else { return };
            for (arg, param) in std::mem::take(args).into_iter().zip(plan) {
                if param.is_whole {
                    args.push(arg);
                    continue;
                }
                for (field, info) in &param.fields {
                    let loaded = vars.push(info.clone());
                    stmts.push(define(loaded, Op::Load(*field), [arg]));
                    args.push(loaded.into());
                }
            }
            changed = true;
        };
    for block in function.blocks.values_mut() {
        for mut stmt in std::mem::take(&mut block.stmts) {
            if let Op::Call(callee) = stmt.op {
                rewrite(&mut function.vars, &mut block.stmts, callee, &mut stmt.args);
            }
            block.stmts.push(stmt);
        }
        if let Exit::TailCall(callee, args) = &mut block.exit {
            rewrite(&mut function.vars, &mut block.stmts, *callee, args);
        }
    }
    changed
}

/// Since the calls have been rewritten, loads are all that is left of a flattened parameter's uses.
fn rewrite_params(function: &mut Function, plan: &[Param]) {
    let mut fields = rustc_hash::FxHashMap::<(Operand, u32), Var>::default();
    for (old, param) in std::mem::take(&mut function.params).into_iter().zip(plan) {
        if param.is_whole {
            function.params.push(old);
            continue;
        }
        for (field, info) in &param.fields {
            let new = function.vars.push(info.clone());
            function.params.push(new);
            fields.insert((old.into(), *field), new);
        }
    }
    let mut substitution = Substitution::new(function);
    for block in function.blocks.values_mut() {
        block.stmts.retain(|stmt| {
            let Op::Load(field) = stmt.op else { return true };
            fields.get(&(stmt.args[0], field)).map(|new| substitution.set(stmt.results[0], (*new).into())).is_none()
        });
    }
    substitution.apply(function);
}
