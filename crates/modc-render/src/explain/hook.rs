//! The library's hooks: cells in which it keeps a function, such as the one for a `print` that has been redirected.
//!
//! A call through a hook is indirect, but no change to the program would mend it. So the views point to other calls.

use std::collections::{BTreeMap, BTreeSet};

use modc_cfa::explain::{CallCopy, EscapeRoute, Explainer, UnknownOrigin};
use modc_ir::{Name, Site};
use smol_str::SmolStr;

use crate::place::SourceMaps;

/// Whether a call is the library's, and is unknown because of one of the library's own cells.
pub fn is_hook<'a>(sources: &impl SourceMaps, explainer: &Explainer<'a>, call: &CallCopy<'a>) -> bool {
    let is_library = |name: &Name| sources.is_library(name.module());
    let unknown = is_library(call.function()).then(|| explainer.unknown(call)).flatten();
    match unknown.filter(|it| matches!(it.origin, UnknownOrigin::Cell { .. })).map(|it| explainer.exit(it)) {
        Some(EscapeRoute::Exported(name)) => is_library(name),
        Some(EscapeRoute::Through(functions)) => functions.iter().all(is_library),
        _ => false,
    }
}

/// The calls whose copies in a module all go through hooks, in which no function is known to be.
pub fn idle_calls(sources: &impl SourceMaps, explainer: &Explainer<'_>) -> BTreeSet<(SmolStr, Site)> {
    let mut is_idle = BTreeMap::new();
    for call in explainer.calls().filter(|call| sources.is_library(call.function().module())) {
        let is_this_idle = call.callees().is_empty() && is_hook(sources, explainer, &call);
        *is_idle.entry((call.module().clone(), call.site())).or_insert(true) &= is_this_idle;
    }
    is_idle.into_iter().filter_map(|(call, is_idle)| is_idle.then_some(call)).collect()
}
