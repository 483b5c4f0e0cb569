//! Runs a graph of tasks on a pool of threads. A task starts when those that it needs have ended; there are no
//! barriers, and no thread waits while there is work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use crate::sync::lock;
use crate::{Error, Result};

/// The front end and the passes recurse on nested expressions. Only the pages that they touch cost memory.
const STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a pool of `threads` threads with large stacks, or of fewer under a limit on address space.
pub fn with_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    // Three quarters of the space are left for the heap.
    let room = address_space_limit().map_or(threads, |limit| (limit / 4 / STACK_BYTES).max(1));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(room)).stack_size(STACK_BYTES).build();
    let help = "each thread reserves 256 MB of address space; try `-j 1`, or raise `ulimit -v`";
    Ok(pool.map_err(|cause| Error::with_help(format!("cannot start a thread: {cause}"), help))?.install(work))
}

fn address_space_limit() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    limits.split_once("Max address space")?.1.split_whitespace().next()?.parse().ok()
}

/// Runs `task(i)` for every `i`, after the tasks `needs[i]`. No task starts after one has failed.
///
/// Of the tasks that are ready, the first goes first. So modules are finished in order, and few are in memory at once.
pub(crate) fn run(needs: &[Vec<usize>], task: impl Fn(usize) -> Result<()> + Sync) -> Result<()> {
    let mut unblocks = vec![Vec::new(); needs.len()];
    for (later, earlier) in needs.iter().enumerate() {
        earlier.iter().for_each(|&earlier| unblocks[earlier].push(later));
    }
    let waiting = needs.iter().map(|earlier| AtomicUsize::new(earlier.len())).collect();
    let run = Run { task, unblocks, waiting, ready: Mutex::default(), error: OnceLock::new() };
    rayon::scope(|scope| (0..needs.len()).filter(|&i| needs[i].is_empty()).for_each(|i| run.spawn(scope, i)));
    run.error.into_inner().map_or(Ok(()), Err)
}

struct Run<F> {
    task: F,
    unblocks: Vec<Vec<usize>>,
    waiting: Vec<AtomicUsize>,
    ready: Mutex<BinaryHeap<Reverse<usize>>>,
    error: OnceLock<Error>,
}

impl<F: Fn(usize) -> Result<()> + Sync> Run<F> {
    fn spawn<'a>(&'a self, scope: &rayon::Scope<'a>, index: usize) {
        lock(&self.ready).push(Reverse(index));
        scope.spawn(move |scope| {
            let Reverse(index) = lock(&self.ready).pop().expect("there is a task for each job");
            if self.error.get().is_some() {
                return;
            }
            if let Err(error) = (self.task)(index) {
                self.error.get_or_init(|| error);
                return;
            }
            for &next in &self.unblocks[index] {
                if self.waiting[next].fetch_sub(1, Ordering::AcqRel) == 1 {
                    self.spawn(scope, next);
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_runs_in_order_and_stops_at_an_error() {
        let needs: Vec<Vec<usize>> = (0..50_000usize).map(|i| (i.saturating_sub(2)..i).collect()).collect();
        let ran = Mutex::new(Vec::new());
        let result = run(&needs, |i| {
            ran.lock().unwrap().push(i);
            if i == 40_000 { Err(Error::new("stop")) } else { Ok(()) }
        });
        assert!(result.is_err());
        assert!(ran.into_inner().unwrap().into_iter().eq(0..=40_000));
    }
}
