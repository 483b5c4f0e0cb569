//! How large the nursery is, which objects stay young, and when a major collection is due.

use super::super::limits::{Limits, SMALL_NURSERY};

/// Over how many minor collections survival is judged.
const WINDOW: usize = 48;
/// Beyond this size the nursery grows only with the live data.
const LARGE_NURSERY: usize = 32 << 20;
/// The most that the old space grows between major collections, beyond doubling.
const MAX_SLACK: usize = 16 << 20;
/// The least part of the nursery that stays young is one in so many.
const MAX_DIVISOR: usize = 32;

/// What a minor collection did, in bytes.
pub struct Minor {
    pub allocated: usize,
    /// The survivors of the one before.
    pub aged: usize,
    pub survived: usize,
    pub promoted: usize,
}

pub struct Policy {
    limit: usize,
    max_nursery: usize,
    nursery: usize,
    /// The newest part of the nursery stays young, and is one in so many.
    divisor: usize,
    /// Since the nursery last changed size.
    allocated: usize,
    copied: usize,
    /// After the last major collection.
    live: usize,
    /// The size of the old space that calls for a major collection, apart from the slack.
    threshold: usize,
    /// The slack that the objects which start in the old space have earned.
    large: usize,
    /// Under stress, the minor collections until the next major one.
    countdown: Option<usize>,
}

impl Policy {
    pub fn new(limits: &Limits) -> Policy {
        let Limits { heap: limit, nursery: max_nursery, stress, .. } = *limits;
        let (nursery, countdown) = (SMALL_NURSERY.min(max_nursery), stress.then_some(0));
        Policy {
            limit,
            max_nursery,
            nursery,
            divisor: 2,
            allocated: 0,
            copied: 0,
            live: 0,
            threshold: 0,
            large: 0,
            countdown,
        }
    }

    pub fn is_stressed(&self) -> bool {
        self.countdown.is_some()
    }

    pub fn nursery(&self) -> usize {
        if self.is_stressed() { 0 } else { self.nursery }
    }

    /// How many of the newest bytes stay young.
    pub fn aging(&self) -> usize {
        self.nursery / self.divisor
    }

    /// The slack keeps major collections apart while little is live.
    pub fn threshold(&self) -> usize {
        self.threshold + (self.nursery / 2).max(self.large).min(MAX_SLACK).min(self.max_nursery)
    }

    /// A program that keeps allocating large objects gets room for several.
    pub fn note_large(&mut self, bytes: usize) {
        self.large = (self.large + bytes / 4).min(16 * bytes);
    }

    /// The most that the old space holds: its highest threshold, a minor collection's promotions, and what
    /// [`Policy::raise_limit`] adds.
    pub fn old_space(&self) -> usize {
        self.limit + self.limit / 8 + 6 * self.max_nursery
    }

    /// One dead word in so many may stay in the dense prefix.
    pub fn tolerance(&self) -> usize {
        if self.is_stressed() { usize::MAX } else { 16 }
    }

    pub fn wants_major(&self, old: usize) -> bool {
        old > self.threshold() || self.countdown == Some(0)
    }

    pub fn after_minor(&mut self, minor: &Minor) {
        if let Some(countdown) = &mut self.countdown {
            *countdown = countdown.saturating_sub(1);
            return;
        }
        // While most of what survives is promoted in the end, aging only copies it twice.
        let is_lasting = minor.promoted > minor.aged + minor.allocated / 8;
        self.divisor = if is_lasting { (2 * self.divisor).min(MAX_DIVISOR) } else { (self.divisor / 2).max(2) };
        self.adapt(minor.allocated, minor.survived + minor.promoted);
    }

    /// While little survives, the nursery stays in the cache. Otherwise it grows, so that objects have time to die;
    /// but only once copying has cost about as much as the new pages will.
    fn adapt(&mut self, allocated: usize, copied: usize) {
        self.allocated += allocated;
        self.copied += copied;
        let most =
            (8 * (self.live + copied)).clamp(8 * SMALL_NURSERY, LARGE_NURSERY).max(self.live / 4).min(self.max_nursery);
        if self.copied >= self.nursery {
            self.nursery = (2 * self.nursery).min(most & !7).max(self.nursery);
        } else if self.allocated < WINDOW * self.nursery {
            return;
        } else if self.copied < self.allocated / 1024 {
            self.nursery = (self.nursery / 2).next_multiple_of(8).max(SMALL_NURSERY.min(self.max_nursery));
        }
        (self.allocated, self.copied) = (0, 0);
    }

    pub fn allows(&self, live: usize) -> bool {
        live <= self.limit
    }

    /// Leaves room for a program's last function, whatever the heap holds by now.
    pub fn raise_limit(&mut self) {
        self.limit = self.limit.max(self.threshold() + 2 * self.max_nursery) + self.max_nursery;
    }

    /// A major collection costs as much as the live data and the stack, so as much may be promoted before the next.
    /// Pages that are touched already cost nothing more, so the threshold falls slowly. Near the limit there is less
    /// room, but still a share of it, so that a program fails before it crawls.
    pub fn after_major(&mut self, live: usize, stack: usize) {
        self.live = live;
        self.threshold = (2 * live + stack).max(self.threshold / 4 * 3).min(self.limit + self.limit / 8);
        if let Some(countdown) = &mut self.countdown {
            *countdown = 32 + (live + stack) / 64;
        }
    }
}
