//! `modc analyze --indirect`: the calls that a build leaves indirect, by cause, the largest first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use modc_cfa::explain::{CallCopy, EscapeRoute, Unknown, UnknownOrigin};
use serde::Serialize;
use serde_json::json;

use super::output::wrapped;
use crate::explain::words::{Detail, Narrator};
use crate::explain::{CallTable, Kind, hook};
use crate::place::SourceLocation;

/// A kind of cause: its name in the JSON, and what it says of the callee.
type Class = (&'static str, &'static str);

#[derive(Serialize)]
struct Cause {
    kind: &'static str,
    cause: String,
    /// Where the cell or the function is, or where functions escape.
    at: Option<String>,
    sites: usize,
    calls: Vec<Call>,
}

#[derive(Serialize)]
struct Call {
    at: String,
    sites: usize,
}

/// What tells one cause from another.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Root<'a> {
    class: Class,
    /// The cause, or only how its functions escape if several may share that.
    words: String,
    at: Option<SourceLocation<'a>>,
}

#[derive(Default)]
struct CauseGroup<'a> {
    /// The cause in full, for each function that it concerns.
    sentences: BTreeSet<String>,
    calls: BTreeMap<SourceLocation<'a>, usize>,
}

fn groups<'a>(call_table: &'a CallTable<'a>) -> BTreeMap<Root<'a>, CauseGroup<'a>> {
    let (narrator, explainer) = (Narrator::new(call_table, Detail::BRIEF), &call_table.explainer);
    let (mut groups, mut roots) = (BTreeMap::<Root<'a>, CauseGroup<'a>>::new(), HashMap::new());
    let mut parts = BTreeMap::<usize, (Vec<SourceLocation<'a>>, Vec<CallCopy<'a>>)>::new();
    for (place, copies) in &call_table.calls {
        for copy in copies.iter().filter(|copy| copy.is_kept && copy.kind == Kind::Indirect) {
            parts.entry(copy.call.part).or_default().extend([(*place, copy.call)]);
        }
    }
    for (part, (places, calls)) in parts {
        let counts = call_table.dry_run.parts[part].fates().pointer_calls(&calls);
        for ((place, call), count) in places.into_iter().zip(&calls).zip(counts) {
            let Some(unknown) = explainer.unknown(call).filter(|_| count > 0) else { continue };
            let is_hook = hook::is_hook(call_table.dry_run, explainer, call);
            let root = roots.entry((std::ptr::from_ref(unknown.origin), is_hook)).or_insert_with(|| {
                let root = root(call_table, &narrator, unknown, is_hook);
                groups.entry(root.clone()).or_default().sentences.insert(narrator.cause(unknown));
                root
            });
            groups.get_mut(root).into_iter().for_each(|group| *group.calls.entry(place).or_default() += count);
        }
    }
    groups
}

/// Functions that get out at one place are one cause, since they are mended together.
fn root<'a>(call_table: &CallTable<'a>, narrator: &Narrator<'a>, unknown: Unknown<'a>, is_hook: bool) -> Root<'a> {
    let exit = call_table.explainer.exit(unknown);
    let (class, of_function) =
        (class(narrator, unknown, exit, is_hook), |name| SourceLocation::of_function(call_table.dry_run, name));
    let (words, at) = match (unknown.origin, exit) {
        _ if class == UNTRACKED => (narrator.cause(unknown), None),
        (UnknownOrigin::Generic { opaque: None, .. }, EscapeRoute::Argument(site, _)) => {
            (narrator.exit(exit, None), SourceLocation::of_site(call_table.dry_run, site))
        }
        (UnknownOrigin::Generic { opaque: None, .. }, EscapeRoute::Exported(name) | EscapeRoute::Output(name)) => {
            (narrator.exit(exit, None), of_function(name))
        }
        (UnknownOrigin::Generic { function, .. } | UnknownOrigin::Opaque(function), _) => {
            (narrator.cause(unknown), of_function(function))
        }
        (UnknownOrigin::Cell { made: Some(site), .. }, _) => {
            (narrator.cause(unknown), SourceLocation::of_site(call_table.dry_run, site))
        }
        _ => (narrator.cause(unknown), None),
    };
    Root { class, words, at }
}

/// The kinds of cause with their numbers of calls, and the causes.
fn gather<'a>(call_table: &'a CallTable<'a>) -> (Vec<(Class, usize)>, Vec<Cause>) {
    let mut classes = BTreeMap::<Class, usize>::new();
    let causes =
        groups(call_table).into_iter().map(|(Root { class, words, at }, CauseGroup { mut sentences, calls })| {
            let mut calls: Vec<_> = calls.into_iter().map(|(at, sites)| Call { at: at.to_string(), sites }).collect();
            calls.sort_by_key(|call| Reverse(call.sites));
            let sites = calls.iter().map(|call| call.sites).sum();
            *classes.entry(class).or_default() += sites;
            let cause = match sentences.len() {
                1 => sentences.pop_first().unwrap_or(words),
                count => format!("each of {count} functions {words}, so its callers may give it any function"),
            };
            Cause { kind: class.0, cause, at: at.map(|at| at.to_string()), sites, calls }
        });
    let mut causes: Vec<Cause> = causes.collect();
    causes.sort_by_key(|cause| Reverse(cause.sites));
    let mut classes: Vec<_> = classes.into_iter().collect();
    classes.sort_by_key(|(_, sites)| Reverse(*sites));
    (classes, causes)
}

const UNTRACKED: Class = ("untracked", "is not followed by the analysis");

fn class<'a>(narrator: &Narrator<'a>, unknown: Unknown<'a>, exit: &EscapeRoute, is_hook: bool) -> Class {
    match unknown.origin {
        _ if narrator.is_untracked(unknown) => UNTRACKED,
        _ if is_hook => ("hook", "is in a hook of the library"),
        UnknownOrigin::Hole(_) => ("hole", "belongs to a module that is not looked into"),
        UnknownOrigin::Cell { .. } => ("cell", "is read from a cell or an array that escapes"),
        UnknownOrigin::Generic { opaque: Some(_), .. } => {
            ("opaque-input", "is an input of a function that no summary has")
        }
        UnknownOrigin::Generic { .. } => match exit {
            EscapeRoute::Exported(_) | EscapeRoute::Through(_) => {
                ("exported", "is an input of a function that is exported")
            }
            EscapeRoute::Argument(_, Some(_)) => ("passed-opaque", "is an input of a function passed to an opaque one"),
            EscapeRoute::Argument(_, None) => ("passed-unknown", "is an input of a function passed to an unknown one"),
            EscapeRoute::Stored => ("stored", "is an input of a function in a cell that escapes"),
            EscapeRoute::Output(_) => ("returned", "is an input of a function given to unknown callers"),
            EscapeRoute::Lost => ("lost", "is an input of a function that the analysis lost"),
        },
        UnknownOrigin::Opaque(_) => ("opaque-result", "comes out of a function that no summary has"),
        UnknownOrigin::TooFar => ("too-far", "is made too many modules away"),
        UnknownOrigin::Untracked => UNTRACKED,
    }
}

pub fn json<'a>(call_table: &'a CallTable<'a>) -> String {
    let (classes, causes) = gather(call_table);
    let kinds: Vec<_> = classes.iter().map(|((kind, _), sites)| json!({ "kind": kind, "sites": sites })).collect();
    format!("{:#}\n", json!({ "schema": 1, "kinds": kinds, "causes": causes }))
}

pub fn text<'a>(call_table: &'a CallTable<'a>) -> String {
    let (classes, causes) = gather(call_table);
    let total: usize = classes.iter().map(|(_, sites)| sites).sum();
    if total == 0 {
        return "no call is indirect\n".to_owned();
    }
    let width = total.to_string().len();
    let counted = |sites: usize, text: &str| wrapped(&format!("{sites:width$}  "), width + 2, text);
    let mut text = counted(total, if total == 1 { "call site is indirect" } else { "call sites are indirect" });
    text += "\nby kind: the callee\n";
    text.extend(classes.iter().map(|((_, words), sites)| counted(*sites, words)));
    text += "\nby cause\n";
    for Cause { cause, at, sites, calls, .. } in causes {
        let call = |call: &Call| if call.sites > 1 { format!("{}×{}", call.at, call.sites) } else { call.at.clone() };
        let line = |label: &str, text: &str| wrapped(&format!("{:width$}    {label} ", ""), width + 10, text);
        text += &counted(sites, &cause);
        text.extend(at.map(|at| line("from ", &at)));
        text += &line("calls", &calls.iter().map(call).collect::<Vec<_>>().join(" "));
    }
    text
}
