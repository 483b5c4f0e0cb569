//! Merges the functions whose code is the same. Splitting makes many: most copies of `List.rev` differ in nothing.
//!
//! Functions are hashed callees first, with each callee already replaced, so equal callers of equal clones merge too.
//! Their calls then go to the first of the equals, and the rest are left unused.

use std::hash::BuildHasher;

use modc_low::{Function, FunctionId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::call_graph::CallGraph;
use crate::compilation::Compilation;
use crate::edit::Edit;

/// Stands for a function's calls of itself while it is compared.
const ITSELF: FunctionId = FunctionId::new(u32::MAX as usize - 1);

fn code(function: &Function) -> impl std::hash::Hash + Eq + '_ {
    (&function.symbol.owner, &function.params, &function.results, &function.vars, &function.blocks)
}

pub fn merge(compilation: &mut Compilation) {
    let graph = CallGraph::new(&mut compilation.program);
    let functions = &mut compilation.program.functions;
    let mut replacement: Vec<FunctionId> = functions.ids().collect();
    let mut by_hash = FxHashMap::<u64, FunctionId>::default();
    for id in graph.private() {
        functions[id]
            .each_callee_mut(|callee| *callee = if *callee == id { ITSELF } else { replacement[callee.index()] });
        let first = *by_hash.entry(FxBuildHasher.hash_one(code(&functions[id]))).or_insert(id);
        if first != id && code(&functions[first]) == code(&functions[id]) {
            replacement[id.index()] = first;
            compilation.remarks.iter_mut().for_each(|remarks| remarks.merge(id, first));
        }
    }
    for id in graph.order {
        functions[id]
            .each_callee_mut(|callee| *callee = replacement[if *callee == ITSELF { id } else { *callee }.index()]);
    }
}
