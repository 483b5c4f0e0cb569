//! The program's start.

use core::ffi::{c_char, c_int};

use super::entry::CallFromC;
use super::limits::Limits;
use super::output::OUTPUT;
use super::platform::{image, overflow, process, processor, signal_stack};
use super::value::Value;
use super::{arguments, backtrace, end, exception, gate, heap, output, profile, stack_space};

#[cfg_attr(not(clippy), unsafe(no_mangle))]
#[cfg_attr(clippy, expect(dead_code))]
unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    OUTPUT.outlives_pipe.set(process::take_over());
    gate::open_for_this_thread();
    // SAFETY: C passes that many pointers.
    prepare(unsafe { core::slice::from_raw_parts(arguments, count as usize) });
    let entry = CallFromC::new();
    // SAFETY: that stack has no other use. A process has one `main`, and it never returns.
    unsafe {
        signal_stack::install(stack_space::for_signals());
        image::relocate();
        entry.link();
    }
    profile::start();
    if profile::samples_allocation() {
        heap::shorten_nursery();
    }
    let program = image::address(image::directory().main);
    // SAFETY: the stack is mapped and the heap is ready.
    unsafe { processor::enter(stack_space::end(), end::finish, program, Value::UNIT, Value::UNIT) }
}

/// Makes the runtime ready for compiled code.
pub fn prepare(command_line: &'static [*const c_char]) {
    arguments::set(command_line);
    output::start(end::stop);
    exception::start();
    backtrace::start();
    let limits = Limits::read();
    stack_space::map(limits.stack);
    overflow::watch(stack_space::guard());
    heap::start(&limits, stack_space::range());
}
