//! What the collector tells a program about its work.

use modc_abi::service::Statistic;

use super::super::output;
use super::super::platform::file::File;
use super::super::platform::process;

#[derive(Default)]
pub struct Statistics {
    counts: [usize; Statistic::ALL.len()],
    /// Whether each collection is announced on standard error.
    pub is_loud: bool,
    /// Asking the system for the time is too slow to do unasked.
    pub is_timed: bool,
}

impl Statistics {
    pub fn get(&self, statistic: Statistic) -> usize {
        self.counts[statistic as usize]
    }

    pub fn start(&self) -> Option<[usize; 2]> {
        self.is_timed.then(process::microseconds_used)
    }

    pub fn after_minor(&mut self, started: Option<[usize; 2]>, allocated: usize, survived: usize) {
        self.allocated(allocated);
        self.finish(started, Statistic::MinorCollections, b"minor", survived);
    }

    pub fn after_major(&mut self, started: Option<[usize; 2]>, live: usize) {
        self.counts[Statistic::LastLive as usize] = live;
        self.counts[Statistic::MostLive as usize] = live.max(self.get(Statistic::MostLive));
        self.finish(started, Statistic::MajorCollections, b"major", live);
    }

    pub fn allocated(&mut self, bytes: usize) {
        self.counts[Statistic::Allocated as usize] += bytes;
    }

    fn finish(&mut self, started: Option<[usize; 2]>, count: Statistic, kind: &[u8], survived: usize) {
        self.counts[count as usize] += 1;
        if let Some([user, system]) = started {
            let now = process::microseconds_used();
            self.counts[Statistic::UserTime as usize] += now[0].saturating_sub(user);
            self.counts[Statistic::SystemTime as usize] += now[1].saturating_sub(system);
        }
        if self.is_loud {
            let mut digits = [0; 20];
            let bytes = output::decimal(survived as i64, &mut digits);
            // Flushing standard output might end the program, in the midst of a collection.
            _ = File::ERROR.write_all(&[b"[GC: ", kind, b" collection; ", bytes, b" bytes survived]\n"].concat());
        }
    }
}
