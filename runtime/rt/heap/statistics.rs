//! What the collector tells a program about its work.

use alloc::vec::Vec;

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
    /// Whether the program ends with a report of all this.
    has_summary: bool,
    /// The most bytes that objects have taken at once, live or not.
    peak: usize,
    /// In microseconds, of one collection.
    longest: usize,
}

impl Statistics {
    pub fn new() -> Statistics {
        Statistics { has_summary: process::is_switched_on(c"MODC_GC_SUMMARY"), ..Statistics::default() }
    }

    /// [`modc_abi::service::Service::SummarizeCollections`]
    pub fn set_summary(&mut self, is_on: bool) {
        self.has_summary = is_on;
    }

    /// Empty unless it was asked for. The nursery has `young` bytes that no collection has counted, and the heap `size`.
    pub fn summary(&self, young: usize, size: usize) -> Vec<u8> {
        let mut text = Vec::new();
        if self.has_summary {
            for (label, number) in [
                (&b"total microseconds"[..], process::microseconds_used().iter().sum()),
                (b"collector microseconds", self.get(Statistic::UserTime) + self.get(Statistic::SystemTime)),
                (b"longest collection microseconds", self.longest),
                (b"minor collections", self.get(Statistic::MinorCollections)),
                (b"major collections", self.get(Statistic::MajorCollections)),
                (b"total bytes allocated", self.get(Statistic::Allocated) + young),
                (b"peak heap bytes", self.peak.max(size)),
                (b"max bytes live", self.get(Statistic::MostLive)),
                (b"last bytes live", self.get(Statistic::LastLive)),
            ] {
                text.extend([label, b": ", output::decimal(number as i64, &mut [0; 20]), b"\n"].concat());
            }
        }
        text
    }

    pub fn note_size(&mut self, bytes: usize) {
        self.peak = self.peak.max(bytes);
    }

    pub fn get(&self, statistic: Statistic) -> usize {
        self.counts[statistic as usize]
    }

    pub fn start(&self) -> Option<[usize; 2]> {
        (self.is_timed || self.has_summary).then(process::microseconds_used)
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
            self.longest = self.longest.max((now[0] + now[1]).saturating_sub(user + system));
        }
        if self.is_loud {
            let mut digits = [0; 20];
            let bytes = output::decimal(survived as i64, &mut digits);
            // Flushing standard output might end the program, in the midst of a collection.
            _ = File::ERROR.write_all(&[b"[GC: ", kind, b" collection; ", bytes, b" bytes survived]\n"].concat());
        }
    }
}
