//! What the flow analysis knows of a program's calls, worked out on a thread of its own.
//!
//! The first dry run has the flags of the command line, so it says what a build does. Where that leaves calls indirect,
//! their targets are not all known, and a second dry run at `--scope program` finds them when a request needs them.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use modc_driver::{Driver, Flags, Message, Scope, SourceFile, file_of};
use modc_ir::Name;
use smol_str::SmolStr;

use super::text::Text;
use crate::explain::words::{Detail, Narrator};
use crate::explain::{CallTable, CopyOutcome as Copy, Kind};
use crate::place::SourceLocation;

/// How many functions that only stand in for a name may lead to one that was written.
const MOST_STAND_INS: usize = 4;

pub struct Job {
    pub main: PathBuf,
    pub fingerprint: u64,
    pub is_whole: bool,
    /// Whether to give up unless a build has left all that is needed.
    pub only_if_built: bool,
}

#[derive(Default)]
pub struct JobResult {
    flows: Option<Flows>,
    errors: Vec<Message>,
    took: Duration,
}

/// Of one program. Each pair is for the first dry run and the second.
#[derive(Default)]
pub struct DryRuns {
    /// The last that succeeded.
    pub flows: [Option<Rc<Flows>>; 2],
    /// The fingerprint of the last that was tried, and whether trying harder would not help.
    pub tried: [Option<(u64, bool)>; 2],
    /// Those that only lowering finds, as of the last try.
    pub errors: Vec<Message>,
    pub took: Duration,
    pub is_running: bool,
}

impl DryRuns {
    pub fn take(&mut self, job: &Job, JobResult { flows, errors, took }: JobResult) {
        self.tried[usize::from(job.is_whole)] = Some((job.fingerprint, flows.is_some() || !job.only_if_built));
        self.is_running = false;
        if !job.is_whole {
            (self.errors, self.took) = (errors, took);
        }
        match flows.map(Rc::new) {
            Some(flows) if job.is_whole => self.flows[1] = Some(flows),
            Some(flows) => (self.flows, self.tried[1]) = ([Some(flows), None], None),
            None => {}
        }
    }
}

#[derive(Default)]
pub struct Flows {
    /// Each with its identity, as it was analysed.
    pub files: Vec<(SmolStr, Arc<SourceFile>)>,
    pub functions: Vec<Function>,
    /// In the order of their files.
    pub calls: Vec<Call>,
}

/// The index of a file, and an offset in it.
pub type Spot = (usize, usize);

/// All the instances and copies of a function are one, and so is the top level of a file.
pub struct Function {
    pub at: Spot,
    pub name: String,
    pub is_top_level: bool,
}

pub struct Call {
    pub at: Spot,
    /// Like the targets, an index of a function.
    pub caller: usize,
    pub targets: Vec<usize>,
    pub kind: Kind,
    /// Why it is indirect, in the words of `modc explain`.
    pub reasons: Vec<String>,
}

pub(super) fn dry_run(driver: &Driver<'_>, job: &Job) -> JobResult {
    let (start, scope) = (Instant::now(), if job.is_whole { Scope::Program } else { driver.flags().scope });
    let driver = driver.with_flags(Flags { scope, ..driver.flags() });
    let dry_run = driver.load(&job.main).ok().and_then(|subject| match job.only_if_built {
        true => driver.dry_run_from_cache(&subject),
        false => driver.dry_run(&subject).ok(),
    });
    let errors = driver.take_messages().into_iter().filter(Message::is_error).collect();
    JobResult {
        flows: dry_run.map(|dry_run| Gatherer::gather(&CallTable::new(&dry_run, None))),
        errors,
        took: start.elapsed(),
    }
}

struct Gatherer<'a> {
    call_table: &'a CallTable<'a>,
    flows: Flows,
    /// By their paths in reports.
    files: HashMap<&'a str, (usize, Text)>,
    functions: HashMap<(Spot, bool), usize>,
    by_name: HashMap<&'a Name, Option<usize>>,
    /// What each function calls that only stands in for a name.
    stand_ins: HashMap<&'a Name, BTreeSet<&'a Name>>,
}

fn callees<'a>(copy: &Copy<'a>) -> impl Iterator<Item = &'a Name> + use<'a> {
    let ledger = copy.call.ledger;
    copy.call.callees().iter().map(move |callee| &ledger.names[callee.function])
}

fn is_stand_in(call_table: &CallTable<'_>, function: &Name) -> bool {
    call_table.explainer.definition(function).is_some_and(|it| it.is_stand_in)
}

impl<'a> Gatherer<'a> {
    fn gather(call_table: &'a CallTable<'a>) -> Flows {
        let (flows, files, functions, by_name, stand_ins) = Default::default();
        let (mut this, dry_run) =
            (Gatherer { call_table, flows, files, functions, by_name, stand_ins }, call_table.dry_run);
        // The module of a functor's instance has the functor's file, under another identity.
        let (own, others): (Vec<_>, Vec<_>) =
            dry_run.modules.iter().partition(|it| file_of(&it.identity) == it.identity);
        for module in own.into_iter().chain(others) {
            this.files.entry(&module.source.relative).or_insert_with(|| {
                this.flows.files.push((module.identity.clone(), module.source.clone()));
                (this.flows.files.len() - 1, Text::new(&module.source.text))
            });
        }
        for copy in call_table.calls.values().flatten().filter(|copy| is_stand_in(call_table, copy.call.function())) {
            this.stand_ins.entry(copy.call.function()).or_default().extend(callees(copy));
        }
        for (name, _) in dry_run.parts.iter().flat_map(|part| part.ledger().definitions()) {
            if !is_stand_in(call_table, name) {
                this.function(name);
            }
        }
        for (place, copies) in &call_table.calls {
            let call = this.call(*place, copies);
            this.flows.calls.extend(call);
        }
        this.flows
    }

    fn spot(&self, place: SourceLocation<'_>) -> Option<Spot> {
        self.files.get(place.path).map(|(file, text)| (*file, text.offset_of(place.position)))
    }

    fn function(&mut self, name: &'a Name) -> Option<usize> {
        if let Some(known) = self.by_name.get(name) {
            return *known;
        }
        let is_top_level = self.call_table.explainer.definition(name).is_some_and(|it| it.is_initializer);
        let at = SourceLocation::of_function(self.call_table.dry_run, name).and_then(|place| self.spot(place));
        let index = at.map(|(file, offset)| {
            let at = (file, if is_top_level { 0 } else { offset });
            *self.functions.entry((at, is_top_level)).or_insert_with(|| {
                let name = if is_top_level {
                    format!("top level of {}", self.flows.files[file].1.relative)
                } else {
                    title(self.call_table, name)
                };
                self.flows.functions.push(Function { at, name, is_top_level });
                self.flows.functions.len() - 1
            })
        });
        *self.by_name.entry(name).or_insert(index)
    }

    fn call(&mut self, place: SourceLocation<'a>, copies: &[Copy<'a>]) -> Option<Call> {
        let (call_table, narrator) = (self.call_table, Narrator::new(self.call_table, Detail::BRIEF));
        let written: Vec<_> = copies.iter().filter(|copy| !is_stand_in(call_table, copy.call.function())).collect();
        let mut names: BTreeSet<&Name> = written.iter().flat_map(|copy| callees(copy)).collect();
        for _ in 0..MOST_STAND_INS {
            let through =
                |name| self.stand_ins.get(name).map_or_else(|| vec![name], |all| all.iter().copied().collect());
            names = names.into_iter().flat_map(through).collect();
        }
        let targets: BTreeSet<usize> = names.into_iter().filter_map(|name| self.function(name)).collect();
        let indirect = written.iter().filter(|copy| copy.is_kept && copy.kind == Kind::Indirect);
        let reasons: BTreeSet<_> =
            indirect.filter_map(|it| Some(narrator.cause(call_table.explainer.unknown(&it.call)?))).collect();
        Some(Call {
            at: self.spot(place)?,
            caller: self.function(written.first()?.call.function())?,
            targets: targets.into_iter().collect(),
            kind: written.iter().filter(|copy| copy.is_kept).map(|copy| copy.kind).max().unwrap_or(Kind::Unused),
            reasons: reasons.into_iter().collect(),
        })
    }
}

/// `Set.fold/loop#2` is `loop`, and `Set.fold/fn1` is `fn in Set.fold`. A lambda in no named definition is just `fn`.
fn title(call_table: &CallTable<'_>, name: &Name) -> String {
    let (path, explainer) = (name.path(), &call_table.explainer);
    let plain = |part: Option<&str>| {
        let part = part.unwrap_or_default();
        part.split('#').next().filter(|it| !it.is_empty()).unwrap_or(part).to_owned()
    };
    let mut around = path.match_indices('/').map(|(end, _)| Name::new(name.module().clone(), &path[..end]));
    if !explainer.definition(name).is_some_and(|it| it.is_anonymous) {
        plain(path.rsplit('/').next())
    } else if around.any(|outer| explainer.definition(&outer).is_some_and(|it| it.is_effect)) {
        "fn".to_owned()
    } else {
        format!("fn in {}", plain(path.split('/').next()))
    }
}
