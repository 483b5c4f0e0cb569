//! The calls of a stack of any depth, in little room. A recursion is kept as one round and a count, and of what is still
//! too long only the two ends are.

use alloc::vec::Vec;

/// The most calls in a round of a recursion.
const MAX_PERIOD: usize = 8;
/// How many entries are kept at the start, and at least at the end.
const HEAD: usize = 60;
const TAIL: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceItem {
    /// Its address.
    Call(i32),
    /// The last `period` entries, which are calls, come so many times more.
    Repeat { period: usize, times: usize },
    /// So many calls.
    Omitted(usize),
}

impl TraceItem {
    fn calls(&self) -> usize {
        match *self {
            TraceItem::Call(_) => 1,
            TraceItem::Repeat { period, times } => period * times,
            TraceItem::Omitted(calls) => calls,
        }
    }
}

/// The innermost call comes first.
#[derive(Clone, Default)]
pub struct Trace {
    entries: Vec<TraceItem>,
    /// Unless it is zero, the last so many entries are being repeated.
    period: usize,
    /// How often they have been, and how many calls of the next round have come.
    times: usize,
    matched: usize,
}

impl Trace {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.period = 0;
    }

    /// Adds calls as they are, until it has `limit` entries.
    pub fn extend_to(&mut self, limit: usize, calls: impl Iterator<Item = i32>) {
        calls.take(limit.saturating_sub(self.entries.len())).for_each(|call| self.entries.push(TraceItem::Call(call)));
    }

    pub fn push(&mut self, call: i32) {
        if self.period > 0 && self.entries[self.entries.len() - self.period + self.matched] == TraceItem::Call(call) {
            self.matched += 1;
            if self.matched == self.period {
                (self.times, self.matched) = (self.times + 1, 0);
            }
            return;
        }
        self.end_repeat();
        self.entries.push(TraceItem::Call(call));
        let length = self.entries.len();
        // Two rounds are as short to read as a round and a count.
        let repeats = |&period: &usize| {
            let last = &self.entries[length - 3 * period..];
            last.iter().zip(&last[period..]).rev().all(|(a, b)| a == b && matches!(a, TraceItem::Call(_)))
        };
        if let Some(period) = (1..=MAX_PERIOD.min(length / 3)).find(repeats) {
            self.entries.truncate(length - 2 * period);
            (self.period, self.times, self.matched) = (period, 2, 0);
        } else if length > HEAD + 4 * TAIL {
            self.shorten();
        }
    }

    fn end_repeat(&mut self) {
        let period = core::mem::take(&mut self.period);
        if period > 0 {
            let start = self.entries.len() - period;
            self.entries.push(TraceItem::Repeat { period, times: self.times });
            self.entries.extend_from_within(start..start + self.matched);
        }
    }

    fn shorten(&mut self) {
        let mut end = self.entries.len() - TAIL;
        // A count stays with its round.
        let start_of_round = |(at, entry): (usize, &TraceItem)| match *entry {
            TraceItem::Repeat { period, .. } => Some(at - period),
            _ => None,
        };
        end = self.entries.iter().enumerate().skip(end).find_map(start_of_round).map_or(end, |start| start.min(end));
        let omitted = self.entries.drain(HEAD..end).map(|entry| entry.calls()).sum();
        self.entries.insert(HEAD, TraceItem::Omitted(omitted));
    }

    pub fn finish(mut self) -> Vec<TraceItem> {
        self.end_repeat();
        if self.entries.len() > HEAD + 2 * TAIL {
            self.shorten();
        }
        self.entries
    }
}
