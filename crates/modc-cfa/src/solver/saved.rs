//! An analysis with holes as bytes.
//!
//! They hold the whole state but for the module's own code, which whoever keeps them has anyway. A hash table may come
//! back in another order, so nothing that reaches the output may depend on the order of one.

use std::sync::Arc;

use modc_ir::{Function, Module};

use super::state::SolverState;
use crate::summary::{Imports, Use};

impl SolverState {
    pub fn save(&self) -> Option<Vec<u8>> {
        if !self.started || self.reader.error.is_some() {
            return None;
        }
        let code = &self.facts.code;
        let others: Vec<_> =
            code.functions.iter().filter(|(id, _)| !code.is_own(*id)).map(|(_, it)| &it.body).collect();
        Some(postcard::to_stdvec(&(self, others)).expect("the state is plain data"))
    }

    pub fn restore(bytes: &[u8], module: &Module, library: &dyn Imports) -> Option<SolverState> {
        let (mut state, others): (SolverState, Vec<Option<Arc<Function>>>) = postcard::from_bytes(bytes).ok()?;
        let holds = |used: &Use| {
            library
                .summary(&used.module)
                .is_some_and(|summary| summary.fingerprint(used.item) == Some(used.fingerprint))
        };
        if !state.reader.uses.iter().all(holds) {
            return None;
        }
        let facts = &mut state.facts;
        let bodies = module.functions.iter().cloned().map(Some).chain(others);
        facts.code.functions.values_mut().zip(bodies).for_each(|(function, body)| function.body = body);
        facts.instances.values_mut().for_each(|instance| instance.body = facts.code.body(instance.function).clone());
        facts.modules = vec![module.clone()];
        Some(state)
    }
}
