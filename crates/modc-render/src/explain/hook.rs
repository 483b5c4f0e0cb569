//! The library's hooks: cells in which it keeps a function, such as the one for a `print` that has been redirected.
//!
//! A call through a hook is indirect, but no change to the program would mend it. So the views point to other calls.

use std::collections::{BTreeMap, BTreeSet};

use modc_cfa::explain::{CallCopy, EscapeRoute, Explainer, UnknownOrigin};
use modc_ir::{Site, is_library};
use smol_str::SmolStr;

/// Whether a call is the library's, and is unknown because of one of the library's own cells.
pub fn is_hook<'a>(explainer: &Explainer<'a>, call: &CallCopy<'a>) -> bool {
    let unknown = is_library(call.function().module()).then(|| explainer.unknown(call)).flatten();
    match unknown.filter(|it| matches!(it.origin, UnknownOrigin::Cell { .. })).map(|it| explainer.exit(it)) {
        Some(EscapeRoute::Exported(name)) => is_library(name.module()),
        Some(EscapeRoute::Through(functions)) => functions.iter().all(|function| is_library(function.module())),
        _ => false,
    }
}

/// The calls whose copies in a module all go through hooks, in which no function is known to be.
pub fn idle_calls(explainer: &Explainer<'_>) -> BTreeSet<(SmolStr, Site)> {
    let mut is_idle = BTreeMap::new();
    for call in explainer.calls().filter(|call| is_library(call.function().module())) {
        let is_this_idle = call.callees().is_empty() && is_hook(explainer, &call);
        *is_idle.entry((call.module().clone(), call.site())).or_insert(true) &= is_this_idle;
    }
    is_idle.into_iter().filter_map(|(call, is_idle)| is_idle.then_some(call)).collect()
}
