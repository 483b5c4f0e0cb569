//! Tries other flags on a program, so that no advice is a guess.
//!
//! A small program is compiled in full each time. For a large one that would take many times as long as its build,
//! so flags are looked up if it was built with them, and otherwise tried on the modules that hold the calls.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use modc_cfa::Analysis;
use modc_cfa::explain::{Reach, Sharing};
use modc_driver::{Driver, DryRun, Flags, LoadedProgram, Result, Scope};

use super::account::Advice;
use super::{CallTable, Counts, Kind};
use crate::place::SourceLocation;

// Sizes count the variables of Core, of which a line of source has about five.
/// The most that a small program's own modules measure.
const SMALL: usize = 20_000;
/// The same for trying call strings, which may copy each function twenty times.
const TINY: usize = 4_000;
/// Compiling a module is about so many times the work of lowering and analysing it.
const COMPILING: usize = 5;
/// The trials of a large program may do one such part of the work of building it. They use fewer threads than it.
const SHARE: usize = 12;

fn own_size(dry_run: &DryRun) -> usize {
    dry_run.modules.iter().filter(|module| !module.library).map(|module| module.places.size()).sum()
}

/// Whether compiling a program takes only a moment.
pub fn is_small(dry_run: &DryRun) -> bool {
    own_size(dry_run) <= SMALL
}

/// What one choice of flags gives.
struct Trial<'a> {
    flags: Flags,
    /// The indices of the modules that were compiled, unless all were.
    modules: Option<Vec<usize>>,
    sites: Counts,
    /// The calls for which it is worth telling, with what they become.
    mends: BTreeMap<SourceLocation<'a>, Kind>,
    /// The bytes of code without it and with it, if it mends any.
    code: [u64; 2],
}

pub struct Trials<'a> {
    driver: &'a Driver<'a>,
    subject: &'a LoadedProgram,
    call_table: &'a CallTable<'a>,
    own_size: usize,
    tries_all: bool,
    done: Vec<Trial<'a>>,
    untried: Vec<Flags>,
}

impl<'a> Trials<'a> {
    /// Looks for flags that make a call table's calls cheaper. If it `tries_all`, a large program is compiled in full
    /// too.
    pub fn run(
        driver: &'a Driver<'a>,
        subject: &'a LoadedProgram,
        call_table: &'a CallTable<'a>,
        tries_all: bool,
    ) -> Result<Trials<'a>> {
        let own_size = own_size(call_table.dry_run);
        let (done, untried) = Default::default();
        let mut trials = Trials { driver, subject, call_table, own_size, tries_all, done, untried };

        let kinds = call_table.calls.keys().map(|place| (*place, call_table.kind(*place)));
        let costly: BTreeMap<SourceLocation<'a>, Kind> = kinds.filter(|(_, kind)| *kind >= Kind::Dispatched).collect();
        let (mut best, mut allowance) = (costly.clone(), own_size * COMPILING / SHARE);
        let [usual, remote] = alternatives(call_table.dry_run.flags, own_size <= TINY);
        for flags in usual.into_iter().filter(|_| !costly.is_empty()) {
            match trials.attempt(flags, &costly, &mut allowance)? {
                Some(trial) => trials.accept(trial, &mut best),
                None => trials.untried.push(flags),
            }
        }
        // These are told only where they beat all before them.
        for flags in remote {
            best.retain(|_, kind| *kind >= Kind::Dispatched);
            if !best.is_empty()
                && let Some(trial) = trials.attempt(flags, &best, &mut 0)?
            {
                trials.accept(trial, &mut best);
            }
        }
        Ok(trials)
    }

    fn accept(&mut self, trial: Trial<'a>, best: &mut BTreeMap<SourceLocation<'a>, Kind>) {
        for (place, kind) in &trial.mends {
            best.entry(*place).and_modify(|best| *best = (*best).min(*kind));
        }
        self.done.push(trial);
    }

    /// The whole program under other flags, unless that would take too long.
    fn whole(&self, flags: Flags) -> Result<Option<DryRun>> {
        let driver = self.driver.with_flags(flags);
        let limit = if matches!(flags.analysis, Analysis::K(_)) { TINY } else { SMALL };
        match self.own_size <= limit || self.tries_all {
            true => driver.dry_run(self.subject).map(Some),
            false => Ok(driver.dry_run_from_cache(self.subject)),
        }
    }

    /// Tries to beat the kinds of `calls`. Compiling some modules alone spends from the `allowance`.
    fn attempt(
        &self,
        flags: Flags,
        calls: &BTreeMap<SourceLocation<'a>, Kind>,
        allowance: &mut usize,
    ) -> Result<Option<Trial<'a>>> {
        let now = self.call_table.dry_run;
        let (dry_run, modules) = match self.whole(flags)? {
            Some(dry_run) => (dry_run, None),
            None if flags.scope.whole_program().or(now.flags.scope.whole_program()).is_some() => return Ok(None),
            None => {
                let modules = self.holders(calls);
                let Some(left) = allowance.checked_sub(self.work(&modules)) else { return Ok(None) };
                *allowance = left;
                (self.driver.with_flags(flags).dry_run_of_modules(self.subject, &modules, now)?, Some(modules))
            }
        };
        let mut call_table = CallTable::at(&dry_run, calls.keys().copied().collect());
        for copies in call_table.calls.values_mut() {
            copies.retain(|copy| modules.as_ref().is_none_or(|it| it.binary_search(&copy.call.part).is_ok()));
        }
        // A call that is gone from these modules may have moved to others.
        let is_better = |found: Kind, kind: Kind| found < kind && (found != Kind::Unused || modules.is_none());
        let mend = |(place, kind): (&SourceLocation<'a>, &Kind)| {
            Some((*place, call_table.kind(*place))).filter(|it| is_better(it.1, *kind))
        };
        let mends: BTreeMap<_, _> = calls.iter().filter_map(mend).collect();
        let size =
            |dry_run: &DryRun| modules.as_ref().map_or_else(|| dry_run.code_size(), |it| dry_run.code_size_of(it));
        let code = if mends.is_empty() { [0; 2] } else { [size(now)?, size(&dry_run)?] };
        Ok(Some(Trial { flags, modules, sites: Counts::of(&dry_run), mends, code }))
    }

    /// The modules with the dearest copies of these calls, and those that call such a copy from outside, since they
    /// might then have their own.
    fn holders(&self, calls: &BTreeMap<SourceLocation<'a>, Kind>) -> Vec<usize> {
        let explainer = &self.call_table.explainer;
        let (mut modules, mut generic) = (BTreeSet::new(), BTreeSet::new());
        let dearest = |(place, kind): (&SourceLocation<'a>, &Kind)| {
            let kind = *kind;
            self.call_table.calls[place].iter().take_while(move |copy| copy.is_kept && copy.kind == kind)
        };
        for copy in calls.iter().flat_map(dearest) {
            let clients = explainer.clients(&copy.call, copy.call.instance);
            generic.extend((clients.sharing == Sharing::Generic).then_some(clients.function));
            modules.insert(copy.call.part);
        }
        for call in explainer.calls().filter(|_| !generic.is_empty()) {
            let mut opaque = call.callees().iter().filter(|callee| callee.reach == Reach::Opaque);
            modules.extend(opaque.any(|it| generic.contains(&call.ledger.names[it.function])).then_some(call.part));
        }
        modules.into_iter().collect()
    }

    /// That of compiling these modules, for which all that they import is analysed.
    fn work(&self, modules: &[usize]) -> usize {
        let size = |module: usize| self.call_table.dry_run.modules[module].places.size();
        let analysed = self.subject.needed_by(modules).into_iter().zip(0..).filter(|(is_needed, _)| *is_needed);
        analysed.map(|(_, module)| size(module)).chain(modules.iter().map(|it| size(*it) * (COMPILING - 1))).sum()
    }

    /// The program's call sites under any flags, unless counting them would take too long.
    pub fn sites(&self, flags: Flags) -> Result<Option<Counts>> {
        match self.done.iter().find(|trial| trial.flags == flags && trial.modules.is_none()) {
            _ if flags == self.call_table.dry_run.flags => Ok(Some(Counts::of(self.call_table.dry_run))),
            Some(trial) => Ok(Some(trial.sites)),
            None => Ok(self.whole(flags)?.as_ref().map(Counts::of)),
        }
    }

    pub fn advice(&self, place: SourceLocation<'a>) -> Vec<Advice> {
        let name = |module: &usize| self.call_table.dry_run.modules[*module].identity.to_string();
        let advice = |trial: &Trial<'a>| {
            Some(Advice {
                kind: *trial.mends.get(&place)?,
                flags: self.change(trial.flags),
                modules: trial.modules.as_ref().map(|modules| modules.iter().map(name).collect()),
                code_bytes_now: trial.code[0],
                code_bytes: trial.code[1],
            })
        };
        self.done.iter().filter_map(advice).collect()
    }

    /// The flags that might make a call cheaper, and would have taken too long to try.
    pub fn untried(&self, place: SourceLocation<'a>) -> Vec<String> {
        let is_costly = self.call_table.kind(place) >= Kind::Dispatched;
        self.untried.iter().filter(|_| is_costly).map(|flags| self.change(*flags)).collect()
    }

    /// Says what was tried in vain, if all was, and what was not tried.
    pub fn notes(&self, place: SourceLocation<'a>) -> Vec<String> {
        let (kind, mut notes) = (self.call_table.kind(place), Vec::new());
        if kind >= Kind::Dispatched && self.done.iter().all(|trial| !trial.mends.contains_key(&place)) {
            for (is_whole, how) in [(true, ""), (false, ", in the modules that matter to it")] {
                let tried = self.done.iter().filter(|trial| trial.modules.is_none() == is_whole);
                let tried = one_of(tried.map(|trial| self.change(trial.flags)).collect());
                notes.extend(tried.map(|tried| format!("it is no less than {kind} with {tried}{how}")));
            }
        }
        let untried = one_of(self.untried(place));
        notes.extend(
            untried.map(|it| format!("it would take long to try {it}; `--try` does, as does a build with those flags")),
        );
        notes
    }

    /// The flags that differ from the present ones.
    fn change(&self, flags: Flags) -> String {
        let now = self.call_table.dry_run.flags;
        let analysis = (flags.analysis != now.analysis).then(|| format!("--cfa {}", flags.analysis));
        let scope = (flags.scope != now.scope).then(|| format!("--scope {}", flags.scope));
        analysis.into_iter().chain(scope).collect::<Vec<_>>().join(" ")
    }
}

fn one_of(flags: Vec<String>) -> Option<String> {
    Some(match flags.split_last()? {
        (only, []) => format!("`{only}`"),
        (last, rest) => format!("`{}` or `{last}`", rest.join("`, `")),
    })
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Advice { flags, kind, modules, code_bytes, code_bytes_now } = self;
        write!(f, "with `{flags}` it is {kind}")?;
        match modules.as_deref() {
            None => f.write_str(", and the program's code")?,
            Some([only]) => write!(f, " in {only}, whose code")?,
            Some(modules) => write!(f, " in the {} modules that matter to it, whose code", modules.len())?,
        }
        let percent = (*code_bytes as f64 / (*code_bytes_now).max(1) as f64 - 1.0) * 100.0;
        write!(f, " goes from {code_bytes_now} to {code_bytes} bytes ({percent:+.0}%)")
    }
}

/// What is worth trying in place of `flags`: the changes of one flag, and then those of two and the call strings.
fn alternatives(flags: Flags, with_call_strings: bool) -> [Vec<Flags>; 2] {
    let wider: &[Scope] = match flags.scope {
        Scope::Module => &[Scope::Imports, Scope::Program],
        Scope::Imports | Scope::Merged => &[Scope::Program],
        Scope::Program => &[],
    };
    let mut seen = vec![flags];
    let mut product = |analyses: &[Analysis], scopes: &[Scope]| {
        let all =
            scopes.iter().flat_map(|&scope| analyses.iter().map(move |&analysis| Flags { analysis, scope, ..flags }));
        let new: Vec<Flags> = all.filter(|other| !seen.contains(other)).collect();
        seen.extend(&new);
        new
    };
    let (plain, here) = ([Analysis::Auto, Analysis::Zero], [flags.scope]);
    let strings: &[Analysis] = if with_call_strings { &[Analysis::K(1), Analysis::K(2)] } else { &[] };
    let usual = [product(&plain, &here), product(&[flags.analysis], wider)];
    [usual.concat(), [product(&plain, wider), product(strings, &here), product(strings, wider)].concat()]
}
