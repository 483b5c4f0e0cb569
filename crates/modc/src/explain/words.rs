//! Puts what is known of a call into sentences. Code in them stands between backticks.

use std::collections::HashMap;

use modc_cfa::Analysis;
use modc_cfa::explain::{Callee, Clients, Escape, Event, Exit, Opacity, Origin, Sharing, Step};
use modc_cfa::facts::Target as Entered;
use modc_driver::{Flags, Scope, Verdict};
use modc_ir::{Name, Role, Site};

use super::account::{Call, Copy, Line, Target, Unknown};
use super::{Kind, Outcome, Survey, hook};
use crate::place::Place;

/// How many copies of a call, and how many targets of a copy, are told.
#[derive(Clone, Copy, PartialEq)]
pub struct Detail {
    copies: usize,
    targets: usize,
}

impl Detail {
    pub const USUAL: Detail = Detail { copies: 8, targets: 12 };
    pub const ALL: Detail = Detail { copies: usize::MAX, targets: usize::MAX };
}

pub struct Narrator<'a> {
    survey: &'a Survey<'a>,
    detail: Detail,
    roles: HashMap<&'a Name, &'a Role>,
}

impl<'a> Narrator<'a> {
    pub fn new(survey: &'a Survey<'a>, detail: Detail) -> Narrator<'a> {
        let functions = survey.program.modules.iter().flat_map(|module| &module.core.functions);
        Narrator { survey, detail, roles: functions.map(|function| (&function.name, &function.role)).collect() }
    }

    pub fn call(&self, place: Place<'a>, remedies: &[(Flags, Kind)]) -> Call {
        let (kind, all) = (self.survey.kind(place), &self.survey.calls[&place]);
        let kept = all.iter().filter(|copy| copy.is_kept).count();
        let told = if kept == 0 || self.detail == Detail::ALL { all.len() } else { kept }.min(self.detail.copies);
        let copies: Vec<Copy> = all[..told].iter().map(|copy| self.copy(copy)).collect();
        let mut help: Vec<String> = remedies.iter().map(|(flags, kind)| self.remedy(*flags, *kind)).collect();
        if kind >= Kind::Dispatched && help.is_empty() {
            help.push(format!(
                "neither a wider scope nor `--cfa auto`, `kcfa:1` or `kcfa:2` makes it less than {kind}"
            ));
        }
        Call { at: place.to_string(), kind, summary: summary(all), more_copies: all.len() - told, copies, help }
    }

    fn remedy(&self, flags: Flags, kind: Kind) -> String {
        let now = self.survey.study.flags;
        let analysis = (flags.analysis != now.analysis).then(|| format!("--cfa {}", flags.analysis));
        let scope = (flags.scope != now.scope).then(|| format!("--scope {}", flags.scope));
        format!("with `{}` it is {kind}", analysis.into_iter().chain(scope).collect::<Vec<_>>().join(" "))
    }

    fn copy(&self, outcome @ Outcome { call, kind, is_kept }: &Outcome) -> Copy {
        let clients = self.survey.explainer.clients(call.solution, call.instance);
        let mut notes = Vec::new();
        if !is_kept {
            notes.push("nothing in this program reaches this copy, so it is not in the executable".to_owned());
        }
        let is_copied = self.survey.explainer.opacity(&clients.function).is_none();
        if *is_kept
            && is_copied
            && clients.sharing == Sharing::Generic
            && self.survey.study.flags.scope != Scope::Module
        {
            notes.push("this copy runs only if some indirect call reaches the function".to_owned());
        }
        match kind {
            Kind::Unused => notes.push("no function ever gets here".to_owned()),
            Kind::Indirect if !call.callees.is_empty() => {
                notes.push("it tests for the known targets first, and calls those directly".to_owned());
            }
            Kind::Direct | Kind::Dispatched if call.is_unknown => notes.push(
                "the analysis left the callee unknown, but after inlining the optimiser found it or dropped the call"
                    .to_owned(),
            ),
            _ => {}
        }
        notes.extend(self.sharing(&clients).filter(|_| *kind >= Kind::Dispatched && !call.callees.is_empty()));
        let told = call.callees.len().min(self.detail.targets);
        Copy {
            symbol: self.survey.study.remarks[call.solution].symbol(call.instance).to_string(),
            module: call.module.to_string(),
            kind: *kind,
            kept: *is_kept,
            title: self.title(outcome, &clients),
            notes,
            targets: call.callees[..told].iter().map(|callee| self.target(outcome, callee)).collect(),
            more_targets: call.callees.len() - told,
            unknown: (*kind == Kind::Indirect).then(|| self.unknown(outcome)).flatten(),
        }
    }

    fn title(&self, Outcome { call, .. }: &Outcome, clients: &Clients) -> String {
        let function = self.function(&clients.function);
        let copy = match clients.function.module() == &call.module {
            true => function.clone(),
            false => format!("{}'s copy of {function}", call.module),
        };
        match &clients.calls[..] {
            _ if clients.sharing == Sharing::Generic => format!("the generic copy of {function}, for unknown callers"),
            [] => copy,
            [only] => format!("{copy}, called at {}", self.site(only).unwrap_or_default()),
            [first, rest @ ..] => {
                format!("{copy}, called at {} and {} more", self.site(first).unwrap_or_default(), rest.len())
            }
        }
    }

    /// Why one copy of a function serves several calls, if it does.
    fn sharing(&self, Clients { function, calls, sharing }: &Clients) -> Option<String> {
        let analysis = self.survey.study.flags.analysis;
        let reason = match *sharing {
            Sharing::Alone | Sharing::Generic => return None,
            Sharing::Context => format!("`--cfa {analysis}` does not tell them apart"),
            Sharing::OneValue => "they call one value, and a copy is made only where a function is named".to_owned(),
            Sharing::TooLarge { size, limit } => format!("each copy would measure {size}, and the limit is {limit}"),
            Sharing::Budget => "the module's budget for copies is spent".to_owned(),
        };
        Some(format!(
            "{} is not specialised: {} calls share one copy, since {reason}",
            self.function(function),
            calls.len()
        ))
    }

    fn target(&self, Outcome { call, .. }: &Outcome, callee: &Callee) -> Target {
        let explainer = &self.survey.explainer;
        let verdict = self.survey.study.remarks[call.solution].verdict(call, callee.target);
        let note = match callee.target {
            Entered::Enter(instance) if verdict.is_call() && instance != call.instance => {
                Some(explainer.clients(call.solution, instance))
                    .filter(|clients| clients.function == callee.function)
                    .and_then(|clients| self.sharing(&clients))
            }
            Entered::Opaque(_) => {
                let why = opacity(explainer.why_opaque(&callee.function), &callee.function);
                Some(format!("{} is not specialised: {why}", self.function(&callee.function)))
            }
            _ => None,
        };
        Target {
            function: callee.function.to_string(),
            at: self.definition(&callee.function),
            title: self.function(&callee.function),
            inlined: !verdict.is_call(),
            outcome: outcome(verdict),
            note,
            path: self.lines(&explainer.path(call, callee)),
        }
    }

    fn unknown(&self, Outcome { call, .. }: &Outcome) -> Option<Unknown> {
        let unknown = self.survey.explainer.unknown(call)?;
        let analysis = self.survey.study.flags.analysis;
        let (cause, escape, change) = match &unknown.origin {
            Origin::Hole(name) => {
                (format!("`{name}` belongs to another module, which `--scope module` does not look into"), None, None)
            }
            Origin::Cell { name, is_array, escape } => {
                let noun = if *is_array { "an array" } else { "a cell" };
                let subject = name.as_ref().map_or("it comes from".to_owned(), |name| format!("`{name}` is"));
                let cause = format!(
                    "{subject} {noun} that {}, so other code may store any function in it",
                    self.exit(&escape.exit, name.as_deref())
                );
                let change = match hook::is_hook(&self.survey.explainer, call) {
                    true => "this is a hook inside the library, so your program needs no change".to_owned(),
                    false => format!("pass the function as an argument instead of keeping it in {noun} that escapes"),
                };
                (cause, Some(escape), Some(change))
            }
            Origin::Generic { escape: Escape { exit: Exit::Lost, .. }, .. }
                if matches!(analysis, Analysis::None | Analysis::Syntactic) =>
            {
                (untracked(analysis), None, None)
            }
            Origin::Generic { function, escape, opaque } => {
                let (title, own) = (self.function(function), Some(function.path().as_str()));
                let cause =
                    format!("{title} {}, so its callers may give it any function", self.exit(&escape.exit, own));
                match opaque {
                    Some(why) => (format!("{cause}; {}", opacity(*why, function)), Some(escape), shrink(*why, &title)),
                    None => (cause, Some(escape), self.stop_escape(&escape.exit, &title)),
                }
            }
            Origin::Opaque(function, why) => {
                let title = self.function(function);
                (format!("it comes out of {title}; {}", opacity(*why, function)), None, shrink(*why, &title))
            }
            Origin::Untracked => (untracked(analysis), None, None),
            Origin::Budget => {
                (format!("`--cfa {analysis}` ran out of its budget, and stopped counting targets"), None, None)
            }
        };
        let escape = escape.map(|escape| self.escape(escape)).unwrap_or_default();
        Some(Unknown { cause, escape, path: self.lines(&unknown.path), change })
    }

    fn stop_escape(&self, exit: &Exit, title: &str) -> Option<String> {
        match exit {
            Exit::Argument(_, Some(callee)) => shrink(self.survey.explainer.opacity(callee)?, &self.function(callee)),
            Exit::Argument(site, None) => Some(format!("resolve the call at {} first", self.site(site)?)),
            Exit::Stored => Some(format!("keep {title} out of cells that other modules can reach")),
            _ => None,
        }
    }

    /// What is done with a value whose own name is `own`, as the end of a sentence.
    fn exit(&self, exit: &Exit, own: Option<&str>) -> String {
        match exit {
            Exit::Exported(name) if own == Some(name.path()) => "is exported".to_owned(),
            Exit::Exported(name) => format!("escapes through `{}`", name.path()),
            Exit::Through(functions) => {
                let outermost = |name: &Name| format!("`{}`", name.path().split('/').next().unwrap_or_default());
                let mut names: Vec<String> = functions.iter().take(3).map(outermost).collect();
                names.dedup();
                format!("escapes through {}", names.join(" and "))
            }
            Exit::Argument(_, Some(callee)) => format!("escapes into {}", self.function(callee)),
            Exit::Argument(_, None) => "escapes into an unknown function".to_owned(),
            Exit::Stored => "escapes into a cell that other modules can reach".to_owned(),
            Exit::Output(function) => format!("escapes through {}", self.function(function)),
            Exit::Lost => "is not followed by the analysis".to_owned(),
        }
    }

    fn escape(&self, Escape { path, exit }: &Escape) -> Vec<Line> {
        let mut lines = self.lines(path);
        let mut add = |at, text| lines.push(Line { at, text });
        match exit {
            Exit::Exported(name) => add(self.definition(name), format!("`{name}` is exported")),
            Exit::Through(functions) => functions.iter().take(3).for_each(|function| {
                add(
                    self.definition(function),
                    format!("used by {}, which other modules can call", self.function(function)),
                )
            }),
            Exit::Argument(site, Some(callee)) => add(
                self.site(site),
                format!("passed to {}, whose body is not in its module's summary", self.function(callee)),
            ),
            Exit::Argument(site, None) => add(self.site(site), "passed to an unknown function".to_owned()),
            Exit::Stored => add(None, "stored where other modules can read it".to_owned()),
            Exit::Output(function) => {
                add(self.definition(function), format!("given by {} to unknown callers", self.function(function)));
            }
            Exit::Lost => {}
        }
        lines
    }

    fn lines(&self, path: &[Step]) -> Vec<Line> {
        let line = |step: &Step| match step {
            Step::Defined(function) => Line { at: self.definition(function), text: "defined".to_owned() },
            Step::At(site, event, name) => {
                Line { at: self.site(site), text: self.event(&site.function, event, name.as_deref()) }
            }
            Step::Summary(module) => Line { at: None, text: format!("described in the summary of {module}") },
            Step::Omitted => Line { at: None, text: "and so on, through steps that are left out".to_owned() },
        };
        path.iter().map(line).collect()
    }

    fn event(&self, within: &Name, event: &Event, name: Option<&str>) -> String {
        let text = match event {
            Event::Bound(name) => return format!("bound to `{name}`"),
            Event::Named(name) => return format!("named as `{name}`"),
            Event::Parameter => {
                let name = name.map_or("a parameter".to_owned(), |name| format!("`{name}`, a parameter"));
                return format!("arrives as {name} of {}", self.function(within));
            }
            Event::Passed(function) => format!("passed to {}", self.function(function)),
            Event::Returned => "returned by this call".to_owned(),
            Event::PartlyApplied => "given some of its arguments".to_owned(),
            Event::Captured(function) => format!("captured by {}", self.function(function)),
            Event::Packed(container) => format!("put in {container}"),
            Event::Unpacked(container) => format!("taken from {container}"),
            Event::Stored => "stored in a cell".to_owned(),
            Event::Loaded => "read from a cell".to_owned(),
            Event::Caught => "raised, and caught here".to_owned(),
            Event::Joined => "chosen by a branch".to_owned(),
            Event::Allocated => "the cell is made".to_owned(),
        };
        name.map_or(text.clone(), |name| format!("{text}, as `{name}`"))
    }

    /// A function by its name, or by its place if it has none.
    fn function(&self, name: &Name) -> String {
        match (self.roles.get(name), self.definition(name)) {
            (Some(Role::Initializer), _) => format!("the top level of {}", name.module()),
            (Some(Role::Nested { .. }), Some(place)) if is_anonymous(name) => format!("the `fn` at {place}"),
            _ => format!("`{name}`"),
        }
    }

    fn definition(&self, name: &Name) -> Option<String> {
        Some(Place::of_function(self.survey.program, name)?.to_string())
    }

    fn site(&self, site: &Site) -> Option<String> {
        Some(Place::of_site(self.survey.program, site)?.to_string())
    }
}

/// Whether a nested function has only the name that was made up for it, such as `map/fn2`.
pub fn is_anonymous(name: &Name) -> bool {
    let number = name.path().rsplit('/').next().and_then(|last| last.strip_prefix("fn"));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
}

fn summary(copies: &[Outcome]) -> String {
    let kept: Vec<Kind> = copies.iter().filter(|copy| copy.is_kept).map(|copy| copy.kind).collect();
    let groups: Vec<&[Kind]> = kept.chunk_by(|a, b| a == b).collect();
    let meaning = |kind: Kind| match kind {
        Kind::Unused => "no function ever gets here",
        Kind::Inlined => "no call is left",
        Kind::Direct => "it goes straight to its one target",
        Kind::Dispatched => "it compares tags, and goes straight to one of its targets",
        Kind::Indirect => "it may go through a code pointer",
    };
    match groups[..] {
        [] if copies.is_empty() => "the program never reaches it".to_owned(),
        [] => "the executable has no copy of it".to_owned(),
        [[kind]] => meaning(*kind).to_owned(),
        [all] => format!("in all {} copies, {}", all.len(), meaning(all[0])),
        _ => {
            let parts: Vec<String> = groups.iter().map(|group| format!("{} in {}", group[0], group.len())).collect();
            format!("of its {} copies, it is {}", kept.len(), parts.join(", "))
        }
    }
}

fn outcome(verdict: Verdict) -> String {
    match verdict {
        Verdict::Inlined => "inlined".to_owned(),
        Verdict::Loop => "a tail call that became a loop".to_owned(),
        Verdict::Removed => "simplified away".to_owned(),
        Verdict::Partial => "not run yet, since it waits for more arguments".to_owned(),
        Verdict::Elsewhere => "not inlined: its code is in another module's object".to_owned(),
        Verdict::Recursive => "not inlined: it is recursive".to_owned(),
        Verdict::TooLarge { size, limit } => {
            format!("not inlined: it has other callers and measures {size}, and the limit here is {limit}")
        }
        Verdict::Cold { size, limit } => {
            format!("not inlined: it measures {size}, and the limit is {limit} for a call that runs seldom")
        }
        Verdict::CallerFull { size, limit } => {
            format!("not inlined: the caller has grown to {size}, and the limit is {limit}")
        }
        Verdict::Moved => "not inlined: it is the end of a long chain of inlined calls".to_owned(),
    }
}

fn opacity(why: Opacity, function: &Name) -> String {
    match why {
        Opacity::NeverCopied => "`--cfa none` puts no function's body in a summary".to_owned(),
        Opacity::TooFar => "it is reached through too much code of other modules".to_owned(),
        Opacity::TooLarge(size) => format!(
            "the summary of {} leaves its body out, since a copy would measure {size} in each client",
            function.module()
        ),
    }
}

fn shrink(why: Opacity, title: &str) -> Option<String> {
    matches!(why, Opacity::TooLarge(_))
        .then(|| format!("move the part of {title} that handles no functions into a function of its own"))
}

fn untracked(analysis: Analysis) -> String {
    match analysis {
        Analysis::None => "`--cfa none` follows no function".to_owned(),
        Analysis::Syntactic => "`--cfa syntactic` knows a function only by the name that is bound to it".to_owned(),
        _ => format!("`--cfa {analysis}` mixes it with values that are unknown"),
    }
}
