//! Finds the kinds of [`Control`] that a project uses.
//!
//! It uses one if an initializer mentions a function that needs it, or a function that mentions such a one in turn. So
//! `open MLton`, or a function that nothing names, costs nothing. Only the modules that import such functions are read.

use std::collections::BTreeMap;

use modc_ir::{Control, Module, Name, Op, Role};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Stores;
use super::group::needed_by;
use crate::digest::Digest;
use crate::graph::Node;
use crate::{Driver, Result};

/// What one module needs.
#[derive(Default, Serialize, Deserialize)]
struct Needs {
    initializers: Control,
    /// The top-level functions that need any.
    functions: BTreeMap<Name, Control>,
}

impl Driver<'_> {
    /// Each node comes after its imports.
    pub(super) fn find_control(&self, nodes: &[Node], stores: Stores<'_>) -> Result<Control> {
        let (mut control, mut found) = (Control::NONE, Vec::<BTreeMap<Name, Control>>::new());
        for node in nodes {
            let imported: Vec<_> = node.dependencies().flat_map(|import| &found[import]).collect();
            let Some(checked) = node.checked.as_ref().filter(|it| it.needs_control() || !imported.is_empty()) else {
                found.push(BTreeMap::new());
                continue;
            };
            let (name, key) = (format!("{}-control", node.identity), Digest::of((checked.inputs, &imported)));
            let store = if node.library { stores.library } else { stores.project };
            let needs = match store.and_then(|store| store.recall::<Needs>(&name, key)) {
                Some(needs) => needs,
                None => {
                    let code = self.lower_checked(node, checked)?.code;
                    let needs = code.map(|(module, _)| needs_of(&module, &imported)).unwrap_or_default();
                    store.map_or(Ok(()), |store| store.remember(&name, key, &needs))?;
                    needs
                }
            };
            control = control | needs.initializers;
            found.push(needs.functions);
        }
        Ok(control)
    }
}

fn needs_of(module: &Module, imported: &[(&Name, &Control)]) -> Needs {
    let mut work: Vec<(&Name, Control)> = imported.iter().map(|(name, control)| (*name, **control)).collect();
    let mut users = FxHashMap::<&Name, Vec<&Name>>::default();
    for function in &module.functions {
        for op in function.ops() {
            match op {
                Op::Global(name) | Op::Closure(name, _) | Op::Sibling(name) => {
                    users.entry(name).or_default().push(&function.name);
                }
                _ => work.extend(Some((&function.name, needed_by(op))).filter(|it| it.1 != Control::NONE)),
            }
        }
    }
    let mut needed = FxHashMap::<&Name, Control>::default();
    while let Some((name, control)) = work.pop() {
        let known = needed.entry(name).or_default();
        if !known.includes(control) {
            *known = *known | control;
            work.extend(users.get(name).into_iter().flatten().map(|user| (*user, control)));
        }
    }
    let mut needs = Needs::default();
    for (function, control) in module.functions.iter().filter_map(|it| Some((it, *needed.get(&it.name)?))) {
        match function.role {
            Role::Initializer => needs.initializers = needs.initializers | control,
            Role::TopLevel => _ = needs.functions.insert(function.name.clone(), control),
            Role::Nested { .. } => {}
        }
    }
    needs
}
