//! The ELF file that holds the program and this copy of the runtime, as it lies in memory.

use core::ops::Range;

// Each file has its own of these, whatever else is loaded into the process.
core::arch::global_asm!(".hidden __ehdr_start", ".hidden _end", ".hidden modc_rt_context");

/// The contents of a section. An empty piece of it is retained here, so the linker always defines its bounds.
macro_rules! section {
    ($name:literal, $element:ty) => {{
        #[used]
        #[unsafe(link_section = $name)]
        static EMPTY: [$element; 0] = [];
        unsafe extern "C" {
            #[link_name = concat!("__start_", $name)]
            static START: [$element; 0];
            #[link_name = concat!("__stop_", $name)]
            static STOP: [$element; 0];
        }
        let (start, stop) = (core::hint::black_box(&raw const START as usize), &raw const STOP as usize);
        // SAFETY: the linker puts the section between the two symbols.
        unsafe { core::slice::from_raw_parts(start as *const $element, (stop - start) / size_of::<$element>()) }
    }};
}

/// Every static object lies here, and nothing of the heap.
pub fn addresses() -> Range<usize> {
    unsafe extern "C" {
        static __ehdr_start: u8;
        static _end: u8;
    }
    &raw const __ehdr_start as usize..&raw const _end as usize
}
