//! The runtime of compiled programs, which have one thread.
//!
//! - `start` is `main`: it maps the stack and the heap, and enters compiled code.
//! - `x64` has the assembly between compiled code and Rust.
//! - `heap` is the collector.
//! - `service` has the functions of [`modc_abi::service`].
//! - `big` is the arithmetic of big integers.
//! - `exception` raises.
//! - `end` finishes the program, and reports what nothing catches.
#![cfg_attr(not(clippy), no_std)]

#[cfg(not(clippy))]
extern crate alloc;

#[macro_use]
mod x64;

mod big;
mod end;
mod exception;
mod heap;
mod limits;
mod output;
mod service;
mod start;
mod sys;
mod tables;
mod value;

/// A static that needs no lock, as there is one thread.
#[repr(transparent)]
struct Global<T>(T);

// SAFETY: the program has one thread. Its only signal handler ends it.
unsafe impl<T> Sync for Global<T> {}

impl<T> core::ops::Deref for Global<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

#[cfg_attr(not(clippy), global_allocator)]
#[cfg_attr(clippy, expect(dead_code))]
static ALLOCATOR: sys::Malloc = sys::Malloc;

#[cfg(not(clippy))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    output::print_error(&[b"internal error in modc's runtime\n"]);
    output::finish(1)
}
