//! An analysis with holes as bytes.
//!
//! They hold the whole state but for the module's own code, which whoever keeps them has anyway. A hash table may come
//! back in another order, so nothing that reaches the output may depend on the order of one.

use std::sync::{Arc, LazyLock};

use modc_ir::{Function, Module, Name, Role, Table};

use super::State;
use crate::summary::{Imports, Use};

/// What an instance has between being decoded and getting its function's body.
pub(crate) fn no_body() -> Arc<Function> {
    static NONE: LazyLock<Arc<Function>> = LazyLock::new(|| {
        let (name, role, vars, blocks) = (Name::new("", ""), Role::TopLevel, Table::default(), Table::default());
        Function {
            name,
            role,
            captures: 0,
            params: Vec::new(),
            type_digest: None,
            is_typed: false,
            is_stand_in: false,
            vars,
            blocks,
        }
        .into()
    });
    NONE.clone()
}

impl State {
    pub fn save(&self) -> Option<Vec<u8>> {
        if !self.started || self.reader.error.is_some() {
            return None;
        }
        let code = &self.facts.code;
        let others: Vec<_> =
            code.functions.iter().filter(|(id, _)| !code.is_own(*id)).map(|(_, it)| &it.body).collect();
        Some(postcard::to_stdvec(&(self, others)).expect("the state is plain data"))
    }

    pub fn restore(bytes: &[u8], module: &Module, library: &dyn Imports) -> Option<State> {
        let (mut state, others): (State, Vec<Option<Arc<Function>>>) = postcard::from_bytes(bytes).ok()?;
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
