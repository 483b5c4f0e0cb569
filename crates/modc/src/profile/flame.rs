//! Lays the stacks out as a flame graph: a frame lies below its caller, and is as wide as its share.

use std::collections::BTreeMap;

use super::stacks::{Function, Stack};
use super::tally::Tally;
use crate::explain::Kind;
use crate::place::SourceLocation;

/// The most functions in a round of a recursion that is drawn once.
const MAX_PERIOD: usize = 8;
/// What is deeper, or a smaller part of the whole, is left out.
const MAX_DEPTH: usize = 200;
const MIN_PART: u64 = 2000;

pub struct Frame<'a> {
    pub function: &'a Function,
    /// The call that leads to it, if that is not direct.
    pub call: Option<(SourceLocation<'a>, Kind)>,
    /// The statement of it that weighs most.
    pub place: Option<SourceLocation<'a>>,
    pub depth: usize,
    pub start: u64,
    pub weight: u64,
}

/// The name of a function, its index, and the call that leads to it.
type Key<'a> = (&'a str, usize, Option<(SourceLocation<'a>, Kind)>);

#[derive(Default)]
struct Node<'a> {
    weight: u64,
    places: BTreeMap<SourceLocation<'a>, u64>,
    children: BTreeMap<Key<'a>, Node<'a>>,
}

/// Callers come before their callees.
pub fn frames<'a>(tally: &Tally<'a>) -> Vec<Frame<'a>> {
    let mut root = Node::default();
    for stack in &tally.stacks.all {
        let mut node = &mut root;
        for (key, place) in path(tally, stack).into_iter().take(MAX_DEPTH) {
            node = node.children.entry(key).or_default();
            node.weight += stack.weight;
            place.into_iter().for_each(|place| *node.places.entry(place).or_default() += stack.weight);
        }
    }
    let mut frames = Vec::new();
    lay_out(tally, &root, 0, 0, &mut frames);
    frames
}

fn path<'a>(tally: &Tally<'a>, stack: &'a Stack) -> Vec<(Key<'a>, Option<SourceLocation<'a>>)> {
    let mut path: Vec<(Key<'a>, _)> = Vec::new();
    for (depth, step) in tally.stacks.shown(stack) {
        let call = depth.checked_sub(1).and_then(|it| tally.places[stack.steps[it]].zip(tally.kinds[stack.steps[it]]));
        let (function, place) = (&tally.stacks.functions[step.function], tally.places[stack.steps[depth]]);
        // The collector is not what a call leads to.
        let call = call.filter(|_| place.is_some());
        path.push(((&function.name, step.function, call), place));
        let repeats = |&period: &usize| {
            let last = &path[path.len() - 2 * period..];
            last.iter().zip(&last[period..]).all(|(a, b)| a.0.1 == b.0.1)
        };
        if let Some(period) = (1..=MAX_PERIOD.min(path.len() / 2)).find(repeats) {
            path.truncate(path.len() - period);
            path.last_mut().expect("one round is left").1 = place;
        }
    }
    path
}

fn lay_out<'a>(tally: &Tally<'a>, node: &Node<'a>, depth: usize, mut start: u64, frames: &mut Vec<Frame<'a>>) {
    for (&(_, function, call), child) in node.children.iter().filter(|(_, it)| it.weight > tally.total / MIN_PART) {
        let place = child.places.iter().max_by_key(|(_, weight)| **weight).map(|(place, _)| *place);
        frames.push(Frame {
            function: &tally.stacks.functions[function],
            call,
            place,
            depth,
            start,
            weight: child.weight,
        });
        lay_out(tally, child, depth + 1, start, frames);
        start += child.weight;
    }
}
