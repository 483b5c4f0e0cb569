//! Adds the stacks up by function, by line and by call.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::stacks::{Function, Location, Measure, Stacks};
use crate::explain::{CallTable, Kind};
use crate::place::SourceLocation;

#[derive(Clone, Copy, Default)]
pub struct Weights {
    /// Of the stacks that end there.
    pub own: u64,
    /// Of all that pass through it.
    pub total: u64,
    /// One more than the index of the last of those, so that a recursion counts once.
    last: usize,
}

impl Weights {
    fn pass(&mut self, stack: usize, weight: u64) {
        if std::mem::replace(&mut self.last, stack + 1) != stack + 1 {
            self.total += weight;
        }
    }
}

pub struct Line<'a> {
    pub at: &'a Location,
    /// A function that has it, and a statement on it.
    pub function: &'a Function,
    pub place: Option<SourceLocation<'a>>,
    pub weights: Weights,
}

/// Each list has the heaviest first.
pub struct Tally<'a> {
    pub stacks: &'a Stacks,
    pub total: u64,
    /// By step.
    pub places: Vec<Option<SourceLocation<'a>>>,
    /// By step, unless it is a call whose target is known.
    pub kinds: Vec<Option<Kind>>,
    pub functions: Vec<(&'a Function, Weights)>,
    /// The user's. What the library, the runtime and the collector do for a line counts as its own.
    pub lines: Vec<Line<'a>>,
    /// Those that have a kind, with all that they lead to.
    pub calls: Vec<(SourceLocation<'a>, Kind, u64)>,
}

impl<'a> Tally<'a> {
    pub fn new(stacks: &'a Stacks, places: Vec<Option<SourceLocation<'a>>>, call_table: &CallTable<'a>) -> Tally<'a> {
        let kind = |place: &Option<SourceLocation<'a>>| {
            Some(call_table.kind((*place)?)).filter(|kind| *kind >= Kind::Dispatched)
        };
        let kinds: Vec<_> = places.iter().map(kind).collect();
        let mut functions: Vec<_> = stacks.functions.iter().map(|function| (function, Weights::default())).collect();
        let (mut lines, mut calls) = (BTreeMap::<_, Line<'a>>::new(), BTreeMap::<_, Weights>::new());
        for (index, stack) in stacks.all.iter().enumerate() {
            let (mut function, mut line) = (None, None);
            for (depth, step) in stacks.shown(stack) {
                functions[*function.insert(step.function)].1.pass(index, stack.weight);
                if let Some(at) = &step.at {
                    let (function, place) = (&stacks.functions[step.function], places[stack.steps[depth]]);
                    let entry = lines.entry(*line.insert((&at.path, at.line)));
                    let line = entry.or_insert(Line { at, function, place, weights: Weights::default() });
                    line.weights.pass(index, stack.weight);
                }
            }
            function.into_iter().for_each(|function| functions[function].1.own += stack.weight);
            line.and_then(|line| lines.get_mut(&line)).into_iter().for_each(|line| line.weights.own += stack.weight);
            for call in stack.steps.iter().filter_map(|&step| places[step].zip(kinds[step])) {
                calls.entry(call).or_default().pass(index, stack.weight);
            }
        }
        functions.retain(|(_, weights)| weights.total > 0);
        functions.sort_by_key(|(function, weights)| (Reverse((weights.own, weights.total)), &function.name));
        let mut lines: Vec<_> = lines.into_values().collect();
        lines.sort_by_key(|line| Reverse((line.weights.own, line.weights.total)));
        let mut calls: Vec<_> = calls.into_iter().map(|((place, kind), it)| (place, kind, it.total)).collect();
        calls.sort_by_key(|(.., total)| Reverse(*total));
        Tally { stacks, total: stacks.total(), places, kinds, functions, lines, calls }
    }

    pub fn percent(&self, weight: u64) -> f64 {
        100.0 * weight as f64 / self.total.max(1) as f64
    }

    /// What was measured, as a sentence without its stop.
    pub fn headline(&self) -> String {
        let (total, samples) = (self.total as f64, self.stacks.samples);
        let amount = match self.stacks.unit {
            Measure::Nanoseconds => format!("{:.2} s of processor time", total / 1e9),
            Measure::Bytes if total < 1e6 => format!("{:.0} KB allocated", total / 1e3),
            Measure::Bytes => format!("{:.1} MB allocated", total / 1e6),
        };
        format!("{amount}, in {samples} sample{}", if samples == 1 { "" } else { "s" })
    }
}
