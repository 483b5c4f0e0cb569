//! The runtime of compiled programs, which have one thread.
//!
//! - `start` is `main`: it maps the stack and the heap, and enters compiled code.
//! - `library` starts and ends a library in its place.
//! - `callback` makes the calls from C and those that may call back, and `entry` records them.
//! - `gate` says when C may call, and `loan` copies objects for it.
//! - `context` holds the state that compiled code reaches, and `global` declares the rest in each file.
//! - `stack_space` is the stack's mapping, and `limits` says how large it and the heap may be.
//! - `platform` alone knows the system and the processor.
//! - `heap` is the collector.
//! - `service` has the functions of [`modc_abi::service`].
//! - `gmp` is the library that does the arithmetic of big integers.
//! - `exception` raises.
//! - `backtrace` says where an exception or an overflow came from, and `profile` takes samples.
//! - `interrupt` has what compiled code polls for.
//! - `session` keeps the program of `modc repl` running.
//! - `end` finishes the program, and reports what nothing catches.
#![cfg_attr(not(clippy), no_std)]

#[cfg(not(clippy))]
extern crate alloc;

#[macro_use]
mod global;
#[macro_use]
mod platform;

mod arguments;
mod backtrace;
mod callback;
mod context;
mod end;
mod entry;
mod exception;
mod gate;
mod gmp;
mod heap;
mod interrupt;
mod library;
mod limits;
mod loan;
mod output;
mod profile;
mod service;
mod session;
mod stack_space;
mod start;
mod tables;
mod value;

#[cfg_attr(not(clippy), global_allocator)]
#[cfg_attr(clippy, expect(dead_code))]
static ALLOCATOR: platform::malloc::Malloc = platform::malloc::Malloc;

#[cfg(not(clippy))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    output::print_error(&[b"internal error in modc's runtime\n"]);
    end::exit(1)
}
