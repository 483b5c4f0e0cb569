//! Puts what is known of a call into sentences. Code in them stands between backticks.

use modc_cfa::Analysis;
use modc_cfa::explain::{
    self, Binding, Clients, Container, EscapeRoute, Event, Ledger, Opacity, Reach, Sharing, Step, UnknownOrigin,
};
use modc_driver::{Scope, Verdict};
use modc_ir::{Name, Site};

use super::account::{Call, Copy, Line, Target, Unknown};
use super::{CallTable, CopyOutcome, Kind, Trials, hook};
use crate::place::SourceLocation;

/// How many copies of a call, and how many targets of a copy, are told.
#[derive(Clone, Copy, PartialEq)]
pub struct Detail {
    copies: usize,
    targets: usize,
}

impl Detail {
    pub const BRIEF: Detail = Detail { copies: 3, targets: 4 };
    pub const USUAL: Detail = Detail { copies: 8, targets: 12 };
    pub const ALL: Detail = Detail { copies: usize::MAX, targets: usize::MAX };
}

pub struct Narrator<'a> {
    call_table: &'a CallTable<'a>,
    detail: Detail,
}

impl<'a> Narrator<'a> {
    pub fn new(call_table: &'a CallTable<'a>, detail: Detail) -> Narrator<'a> {
        Narrator { call_table, detail }
    }

    pub fn call(&self, place: SourceLocation<'a>, trials: &Trials<'a>) -> Call {
        let (kind, all) = (self.call_table.kind(place), &self.call_table.calls[&place]);
        let kept = all.iter().filter(|copy| copy.is_kept).count();
        let told = if kept == 0 || self.detail == Detail::ALL { all.len() } else { kept }.min(self.detail.copies);
        let copies: Vec<Copy> = all[..told].iter().map(|copy| self.copy(copy)).collect();
        let (advice, notes, untried) = (trials.advice(place), trials.notes(place), trials.untried(place));
        let (help, more_copies) = (advice.iter().map(ToString::to_string).collect(), all.len() - told);
        Call { at: place.to_string(), kind, summary: summary(all), copies, more_copies, notes, help, advice, untried }
    }

    fn copy(&self, outcome @ CopyOutcome { call, kind, is_kept }: &CopyOutcome<'a>) -> Copy {
        let (explainer, part) = (&self.call_table.explainer, &self.call_table.dry_run.parts[call.part]);
        let (clients, callees) = (explainer.clients(call, call.instance), call.callees());
        let mut notes = Vec::new();
        if !is_kept {
            notes.push("nothing in this program reaches this copy, so it is not in the executable".to_owned());
        }
        let is_copied = explainer.opacity(clients.function).is_none();
        if *is_kept
            && is_copied
            && clients.sharing == Sharing::Generic
            && self.call_table.dry_run.flags.scope != Scope::Module
        {
            notes.push("this copy runs only if some indirect call reaches the function".to_owned());
        }
        match kind {
            Kind::Unused => notes.push("no function ever gets here".to_owned()),
            Kind::Indirect if !callees.is_empty() => {
                notes.push("it tests for the known targets first, and calls those directly".to_owned());
            }
            Kind::Direct | Kind::Dispatched if call.is_unknown() => notes.push(
                "the analysis left the callee unknown, but after inlining the optimiser found it or dropped the call"
                    .to_owned(),
            ),
            _ => {}
        }
        if *kind >= Kind::Dispatched && !callees.is_empty() {
            notes.extend(self.sharing(&clients));
            let spent = if call.is_unified {
                "its targets were too many to follow one by one, so they were unified, and some may never get here"
            } else {
                "the analysis of this code ran out of its budget, so some targets may never get here"
            };
            notes.extend((call.is_unified || part.is_coarsened()).then(|| spent.to_owned()));
            let wide = callees.len() > modc_driver::MAX_SEARCHED;
            notes.extend(wide.then(|| format!("it chooses among its {} targets by a jump table", callees.len())));
        }
        // The first that the analysis found are the likeliest to have their chains.
        let mut told: Vec<usize> = (0..callees.len().min(self.detail.targets)).collect();
        told.sort_by_key(|index| &call.ledger.names[callees[*index].function]);
        let leader = part.fates().leader(call.instance);
        Copy {
            symbol: format!("{}{}", explainer.function_of(call, leader), part.remarks().suffix(leader)),
            module: call.module().to_string(),
            kind: *kind,
            kept: *is_kept,
            title: self.title(outcome, &clients),
            notes,
            more_targets: callees.len() - told.len(),
            targets: told.into_iter().map(|index| self.target(outcome, index)).collect(),
            unknown: (*kind == Kind::Indirect).then(|| self.unknown(outcome)).flatten(),
        }
    }

    fn title(&self, CopyOutcome { call, .. }: &CopyOutcome<'a>, clients: &Clients<'a>) -> String {
        let function = self.function(clients.function);
        let copy = match clients.function.module() == call.module() {
            true => function.clone(),
            false => format!("{}'s copy of {function}", call.module()),
        };
        match (clients.first.as_ref().and_then(|first| self.site(first)), clients.calls) {
            _ if clients.sharing == Sharing::Generic => format!("the generic copy of {function}, for unknown callers"),
            (None, _) => copy,
            (Some(only), 1) => format!("{copy}, called at {only}"),
            (Some(first), calls) => format!("{copy}, called at {first} and {} more", calls - 1),
        }
    }

    /// Why one copy of a function serves several calls, if it does.
    fn sharing(&self, Clients { function, calls, sharing, .. }: &Clients<'a>) -> Option<String> {
        let analysis = self.call_table.dry_run.flags.analysis;
        let reason = match *sharing {
            Sharing::Alone | Sharing::Generic => return None,
            Sharing::Context => format!("`--cfa {analysis}` does not tell them apart"),
            Sharing::OneValue => "they call one value, and a copy is made only where a function is named".to_owned(),
            Sharing::TooLarge { size, limit } => format!("each copy would measure {size}, and the limit is {limit}"),
            Sharing::Budget => "the module's budget for copies is spent".to_owned(),
        };
        Some(format!("{} is not specialised: {calls} calls share one copy, since {reason}", self.function(function)))
    }

    fn target(&self, CopyOutcome { call, .. }: &CopyOutcome<'a>, index: usize) -> Target {
        let (explainer, callee) = (&self.call_table.explainer, call.callees()[index]);
        let function = &call.ledger.names[callee.function];
        let verdict = self.call_table.dry_run.parts[call.part].fates().verdict(call, callee.reach);
        let note = match callee.reach {
            Reach::Enter(instance) if verdict.is_call() && instance != call.instance => {
                Some(explainer.clients(call, instance))
                    .filter(|clients| clients.function == function)
                    .and_then(|clients| self.sharing(&clients))
            }
            Reach::Opaque => {
                let why = opacity(explainer.why_opaque(function), function);
                Some(format!("{} is not specialised: {why}", self.function(function)))
            }
            _ => None,
        };
        Target {
            function: function.to_string(),
            at: self.definition(function),
            title: self.function(function),
            inlined: !verdict.is_call(),
            outcome: outcome(verdict),
            note,
            path: self.lines(&explainer.path(call, index)),
        }
    }

    fn unknown(&self, CopyOutcome { call, .. }: &CopyOutcome<'a>) -> Option<Unknown> {
        let explainer = &self.call_table.explainer;
        let unknown = explainer.unknown(call)?;
        let hook = "this is a hook inside the library, so your program needs no change";
        Some(Unknown {
            cause: self.cause(unknown),
            escape: if self.is_untracked(unknown) { Vec::new() } else { self.escape(unknown) },
            path: self.lines(&explainer.unknown_path(call)),
            change: hook::is_hook(self.call_table.dry_run, explainer, call).then(|| hook.to_owned()),
        })
    }

    /// Whether the analysis is to blame, and nothing in the program.
    pub fn is_untracked(&self, unknown: explain::Unknown<'a>) -> bool {
        let follows_little = matches!(self.call_table.dry_run.flags.analysis, Analysis::None | Analysis::Syntactic);
        match unknown.origin {
            UnknownOrigin::Generic { .. } => {
                follows_little && matches!(self.call_table.explainer.exit(unknown), EscapeRoute::Lost)
            }
            origin => matches!(origin, UnknownOrigin::Untracked),
        }
    }

    pub fn cause(&self, unknown: explain::Unknown<'a>) -> String {
        let (explainer, analysis) = (&self.call_table.explainer, self.call_table.dry_run.flags.analysis);
        match unknown.origin {
            UnknownOrigin::Hole(name) => {
                format!("`{name}` belongs to another module, which `--scope module` does not look into")
            }
            UnknownOrigin::Cell { name, is_array, .. } => {
                let noun = if *is_array { "an array" } else { "a cell" };
                let subject = name.as_ref().map_or("it comes from".to_owned(), |name| format!("`{name}` is"));
                let exit = self.exit(explainer.exit(unknown), name.as_deref());
                format!("{subject} {noun} that {exit}, so other code may store any function in it")
            }
            UnknownOrigin::Generic { function, opaque, .. } if !self.is_untracked(unknown) => {
                let exit = self.exit(explainer.exit(unknown), Some(function.path()));
                let why = opaque.map(|why| format!("; {}", opacity(why, function))).unwrap_or_default();
                format!("{} {exit}, so its callers may give it any function{why}", self.function(function))
            }
            UnknownOrigin::Opaque(function) => {
                let why = opacity(explainer.why_opaque(function), function);
                format!("it comes out of {}; {why}", self.function(function))
            }
            UnknownOrigin::TooFar => "it is made beyond the part of other modules that the analysis reads".to_owned(),
            UnknownOrigin::Generic { .. } | UnknownOrigin::Untracked => untracked(analysis),
        }
    }

    /// What is done with a value whose own name is `own`, as the end of a sentence.
    pub fn exit(&self, exit: &EscapeRoute, own: Option<&str>) -> String {
        match exit {
            EscapeRoute::Exported(name) if own == Some(name.path()) => "is exported".to_owned(),
            EscapeRoute::Exported(name) => format!("escapes through `{}`", name.path()),
            EscapeRoute::Through(functions) => {
                let outermost = |name: &Name| format!("`{}`", name.path().split('/').next().unwrap_or_default());
                let mut names: Vec<String> = functions.iter().map(outermost).collect();
                names.dedup();
                format!("escapes through {}", names.join(" and "))
            }
            EscapeRoute::Argument(_, Some(callee)) => format!("escapes into {}", self.function(callee)),
            EscapeRoute::Argument(_, None) => "escapes into an unknown function".to_owned(),
            EscapeRoute::Stored => "escapes into a cell that other modules can reach".to_owned(),
            EscapeRoute::Output(function) => format!("escapes through {}", self.function(function)),
            EscapeRoute::Lost => "is not followed by the analysis".to_owned(),
        }
    }

    fn escape(&self, unknown: explain::Unknown<'a>) -> Vec<Line> {
        let mut lines = self.lines(&self.call_table.explainer.escape_path(unknown));
        let mut add = |at, text| lines.push(Line { at, text });
        match self.call_table.explainer.exit(unknown) {
            EscapeRoute::Exported(name) => add(self.definition(name), format!("`{name}` is exported")),
            EscapeRoute::Through(functions) => functions.iter().for_each(|function| {
                add(
                    self.definition(function),
                    format!("used by {}, which other modules can call", self.function(function)),
                )
            }),
            EscapeRoute::Argument(site, Some(callee)) => add(
                self.site(site),
                format!("passed to {}, whose body is not in its module's summary", self.function(callee)),
            ),
            EscapeRoute::Argument(site, None) => add(self.site(site), "passed to an unknown function".to_owned()),
            EscapeRoute::Stored => add(None, "stored where other modules can read it".to_owned()),
            EscapeRoute::Output(function) => {
                add(self.definition(function), format!("given by {} to unknown callers", self.function(function)));
            }
            EscapeRoute::Lost => {}
        }
        lines
    }

    fn lines(&self, path: &[Step<'a>]) -> Vec<Line> {
        let line = |step: &Step<'a>| match *step {
            Step::Defined(function) => Line { at: self.definition(function), text: "defined".to_owned() },
            Step::At(ledger, mark) => {
                let site = Site { function: ledger.names[mark.function].clone(), var: mark.var };
                Line { at: self.site(&site), text: self.event(ledger, mark) }
            }
            Step::Summary(module) => Line { at: None, text: format!("described in the summary of {module}") },
            Step::Omitted => Line { at: None, text: "and so on, through steps that are left out".to_owned() },
        };
        path.iter().map(line).collect()
    }

    fn event(&self, ledger: &Ledger, mark: Binding) -> String {
        let (name, function) = (mark.name.map(|name| &ledger.words[name]), |id| self.function(&ledger.names[id]));
        let container = |container| match container {
            Container::Tuple => "a tuple".to_owned(),
            Container::Record => "a record".to_owned(),
            Container::List => "a list".to_owned(),
            Container::Constructor(name) => format!("`{}`", ledger.words[name]),
            Container::Field(name) => format!("the field `{}`", ledger.words[name]),
        };
        let text = match mark.event {
            Event::Bound(name) => return format!("bound to `{}`", ledger.names[name]),
            Event::Named(name) => return format!("named as `{}`", ledger.names[name]),
            Event::Parameter => {
                let name = name.map_or("a parameter".to_owned(), |name| format!("`{name}`, a parameter"));
                return format!("arrives as {name} of {}", function(mark.function));
            }
            Event::Passed(callee) => format!("passed to {}", function(callee)),
            Event::Returned => "returned by this call".to_owned(),
            Event::PartlyApplied => "given some of its arguments".to_owned(),
            Event::Captured(closure) => format!("captured by {}", function(closure)),
            Event::Packed(it) => format!("put in {}", container(it)),
            Event::Unpacked(it) => format!("taken from {}", container(it)),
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
        let place = match self.call_table.explainer.definition(name) {
            Some(definition) if definition.is_initializer => return format!("the top level of {}", name.module()),
            Some(definition) if definition.is_anonymous => self.definition(name),
            _ => None,
        };
        place.map_or_else(|| format!("`{name}`"), |place| format!("the `fn` at {place}"))
    }

    fn definition(&self, name: &Name) -> Option<String> {
        Some(SourceLocation::of_function(self.call_table.dry_run, name)?.to_string())
    }

    fn site(&self, site: &Site) -> Option<String> {
        Some(SourceLocation::of_site(self.call_table.dry_run, site)?.to_string())
    }
}

fn summary(copies: &[CopyOutcome<'_>]) -> String {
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
        Verdict::Dispatcher => "called from a dispatcher that this call shares with others".to_owned(),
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

fn untracked(analysis: Analysis) -> String {
    match analysis {
        Analysis::None => "`--cfa none` follows no function".to_owned(),
        Analysis::Syntactic => "`--cfa syntactic` knows a function only by the name that is bound to it".to_owned(),
        _ => format!("`--cfa {analysis}` mixes it with values that are unknown"),
    }
}
