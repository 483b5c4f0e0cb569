//! Stops a program before the process runs out of memory, which would abort it without a word.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::sync::LazyLock;

use crate::value::Stop;

/// Smaller objects are left to [`check`].
const LARGE_BYTES: usize = 1 << 20;

/// The memory that the process may fill. Addresses also go to the threads' stacks and to tables that have just doubled.
static BUDGET: LazyLock<usize> = LazyLock::new(|| {
    let limits = [
        number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| (kilobytes << 10) / 4 * 3),
        Some(modc_abi::cgroup::memory_limit(|path| fs::read(OsStr::from_bytes(path)).ok()) / 4 * 3),
        number_after("/proc/self/limits", "Max address space").map(|bytes| bytes / 3),
        number_after("/proc/self/limits", "Max data size").map(|bytes| bytes / 3),
    ];
    limits.into_iter().flatten().min().unwrap_or(usize::MAX)
});

fn number_after(file: &str, label: &str) -> Option<usize> {
    fs::read_to_string(file).ok()?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

/// The most that the stack of calls may take.
pub(crate) fn stack_limit() -> usize {
    (*BUDGET / 3).min(4 << 30)
}

/// Fails if the process, with `bytes` more, is over its budget. It asks the system, so it is too slow for every call.
pub(crate) fn check(bytes: usize) -> Result<(), Stop> {
    let resident = number_after("/proc/self/status", "VmRSS:").unwrap_or(0) << 10;
    if resident.saturating_add(bytes) <= *BUDGET { Ok(()) } else { Err(exhausted()) }
}

/// Comes before making an object whose size the program chooses.
pub(crate) fn expect(bytes: usize) -> Result<(), Stop> {
    if bytes < LARGE_BYTES { Ok(()) } else { check(bytes) }
}

/// Makes room for `more` elements in a vector whose size the program chooses.
pub(crate) fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<(), Stop> {
    if vector.capacity() - vector.len() < more {
        expect((vector.len() + more) * size_of::<T>())?;
        vector.try_reserve(more).map_err(|_| exhausted())?;
    }
    Ok(())
}

fn exhausted() -> Stop {
    Stop::Fatal("out of memory: the heap is exhausted".to_owned())
}
