//! The ELF file that holds the program and this copy of the runtime, as it lies in memory.

use core::ops::Range;

use modc_abi::layout::{Directory, Extent};

use super::memory;

// Each file has its own of these, whatever else is loaded into the process.
core::arch::global_asm!(".hidden __ehdr_start", ".hidden _end", ".hidden modc_rt_context", ".hidden modc_directory");

pub fn directory() -> &'static Directory {
    unsafe extern "C" {
        static modc_directory: Directory;
    }
    // SAFETY: linking fills it in, and nothing writes to it.
    unsafe { &modc_directory }
}

/// The address at a distance from the directory.
pub fn address(distance: i32) -> usize {
    core::ptr::from_ref(directory()).expose_provenance().wrapping_add_signed(distance as isize)
}

/// The addresses of the compiled code.
pub fn code() -> Range<usize> {
    let start = address(directory().code.distance);
    start..start + directory().code.bytes as usize
}

/// An address as [`modc_abi::origins::OriginTables`] takes it. One that is too far for that gives one that is no
/// code's.
pub fn in_origins(absolute: usize) -> i32 {
    i32::try_from(absolute.wrapping_sub(address(directory().origins.distance)) as isize).unwrap_or(0)
}

/// # Safety
/// The extent is one of the directory's tables, and that consists of `T`s.
pub unsafe fn table<T>(extent: Extent) -> &'static [T] {
    // SAFETY: the caller's promise.
    unsafe { core::slice::from_raw_parts(address(extent.distance) as *const T, extent.bytes as usize / size_of::<T>()) }
}

/// Turns the distances in the program's data into addresses. The loader cannot, since the system's linker never saw
/// that data.
///
/// # Safety
/// It is called once, before any compiled code runs.
pub unsafe fn relocate() {
    let Directory { pointers, statics, .. } = *directory();
    // SAFETY: the table lists aligned words of the program's data, which is still writable.
    unsafe {
        for &word in table::<i32>(pointers) {
            *(address(word) as *mut isize) += address(0) as isize;
        }
    }
    let start = address(statics.distance);
    // SAFETY: nothing writes to a static object from here on.
    unsafe { memory::freeze(start, start + statics.bytes as usize) };
}

/// Every static object lies here, and nothing of the heap.
pub fn addresses() -> Range<usize> {
    unsafe extern "C" {
        static __ehdr_start: u8;
        static _end: u8;
    }
    &raw const __ehdr_start as usize..&raw const _end as usize
}
