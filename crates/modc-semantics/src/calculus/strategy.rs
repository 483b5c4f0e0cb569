//! The ways to keep call strings finite: Montagu and Jensen's `φ`.

use super::Label;

/// Call sites, the most recent last.
pub(super) type Calls = Vec<Label>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// `k`: the most recent `k` sites.
    Last(usize),
    /// `k*`: any depth, with each site at most `k` times. One more call returns to the string of the one before.
    Repeats(usize),
}

impl Strategy {
    /// `φ(δp)`, which Lee and Yi write `l ⊕ C`.
    pub(super) fn extend(self, calls: &[Label], site: Label) -> Calls {
        let mut calls = [calls, &[site]].concat();
        match self {
            Strategy::Last(k) => calls = calls.split_off(calls.len().saturating_sub(k)),
            Strategy::Repeats(k) => {
                while repeats(&calls, site) > k || (k > 0 && calls.last() != Some(&site)) {
                    calls.pop();
                }
            }
        }
        calls
    }

    /// Whether a string may stand for longer ones. Every recursion comes to such a string.
    pub(super) fn is_maximal(self, calls: &[Label]) -> bool {
        match self {
            Strategy::Last(k) => calls.len() == k,
            Strategy::Repeats(k) => calls.last().map_or(0, |&site| repeats(calls, site)) == k,
        }
    }
}

fn repeats(calls: &[Label], site: Label) -> usize {
    calls.iter().filter(|&&other| other == site).count()
}
