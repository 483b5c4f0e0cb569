//! How large the nursery is, and when a major collection is due.

use super::super::limits::Limits;

/// Fits in a second-level cache.
const MIN_NURSERY: usize = 512 << 10;
/// Over how many minor collections survival is judged.
const WINDOW: usize = 32;

pub struct Policy {
    limit: usize,
    slack: usize,
    reservation: usize,
    nursery: usize,
    /// Since the nursery last changed size.
    allocated: usize,
    promoted: usize,
    /// The size of the old generation that calls for a major collection.
    threshold: usize,
    /// Under stress, the minor collections until the next major one.
    countdown: Option<usize>,
    majors: usize,
}

impl Policy {
    pub fn new(limits: &Limits) -> Policy {
        let (nursery, countdown) = if limits.stress { (0, Some(0)) } else { (MIN_NURSERY, None) };
        let Limits { heap: limit, slack, reservation, .. } = *limits;
        Policy { limit, slack, reservation, nursery, allocated: 0, promoted: 0, threshold: slack, countdown, majors: 0 }
    }

    pub fn is_stressed(&self) -> bool {
        self.countdown.is_some()
    }

    pub fn nursery(&self) -> usize {
        self.nursery
    }

    pub fn threshold(&self) -> usize {
        self.threshold
    }

    /// [`Limits::slack`]
    pub fn slack(&self) -> usize {
        self.slack
    }

    /// The addresses for a new old space: room for two copies of the most that it may hold, unless they are scarce.
    pub fn reservation(&self) -> usize {
        self.reservation.min(2 * self.threshold_for(self.limit, 0) + 3 * self.slack)
    }

    /// Under stress, some major collections change mappings though they need not.
    pub fn wants_new_mapping(&self) -> bool {
        self.is_stressed() && self.majors % 8 == 7
    }

    pub fn wants_major(&self, old: usize) -> bool {
        old > self.threshold || self.countdown == Some(0)
    }

    /// While little survives, the nursery stays in the cache. Otherwise it grows, so that objects have time to die;
    /// but only once promotion has cost about as much as the new pages will.
    pub fn after_minor(&mut self, allocated: usize, promoted: usize) {
        if let Some(countdown) = &mut self.countdown {
            *countdown = countdown.saturating_sub(1);
            return;
        }
        self.allocated += allocated;
        self.promoted += promoted;
        if self.promoted >= self.nursery / 2 {
            self.nursery = (2 * self.nursery).min(self.slack);
        } else if self.allocated < WINDOW * self.nursery {
            return;
        } else if self.promoted < self.allocated / 1024 {
            self.nursery = (self.nursery / 2).max(MIN_NURSERY);
        }
        (self.allocated, self.promoted) = (0, 0);
    }

    /// A major collection costs as much as the live data and the stack, so as much may be promoted before the next.
    /// Near the limit there is less room, but still a share of it, so that a program fails before it crawls.
    pub fn threshold_for(&self, live: usize, stack: usize) -> usize {
        (2 * live + stack).min(self.limit + self.limit / 8) + self.slack
    }

    pub fn allows(&self, live: usize) -> bool {
        live <= self.limit
    }

    /// Leaves room for a program's last function, whatever the heap holds by now.
    pub fn raise_limit(&mut self) {
        self.limit = self.limit.max(self.threshold + self.slack) + self.slack;
    }

    pub fn after_major(&mut self, live: usize, stack: usize) {
        self.majors += 1;
        self.threshold = self.threshold_for(live, stack);
        if let Some(countdown) = &mut self.countdown {
            *countdown = 32 + (live + stack) / 64;
        }
    }
}
