//! Calls from C to compiled code, and the calls of C from which they may come.
//!
//! C's frames stay on the *host's* stack, and those of compiled code on the runtime's. Each call from C has an
//! [`CallFromC`] on the first, and goes on below the frames that are waiting on the second:
//!
//! ```text
//! the host's stack                          the runtime's stack
//! main
//! f, with an entry       ── call_in ──►     a handler, and the frames of f
//! qsort                  ◄─ call_out ──
//! compare, with another  ── call_in ──►     a handler, and the frames of compare
//! ```
//!
//! The first frame of `compare` links to the one through which `f` called out, so the collector sees one chain.
//!
//! A continuation goes back to the addresses that it came from, so in a program that has any, no frame may wait on the
//! stack. There `call_out` *sets aside* its caller as a continuation, and every callback starts on the empty stack.
//! Any continuation or thread may then run under any entry, as long as the callbacks return in order.

use core::cell::Cell;
use core::ffi::{CStr, c_char, c_void};
use core::ptr;

use modc_abi::layout::Handler;
use modc_abi::value::Header;

use super::context::CONTEXT;
use super::entry::{CallFromC, ENTRIES, innermost, out_of_order};
use super::gate::{self, GateState, Turn};
use super::heap::{self, segment, stack};
use super::platform::call::DynamicCall;
use super::platform::processor;
use super::value::Value;
use super::{output, stack_space};

/// What lies above the first frame of an entry: a handler, and two words for the assembly.
const BASE_BYTES: usize = size_of::<Handler>() + 16;

/// [`modc_abi::service::Service::ExpectCaptures`]
pub fn expect_captures() {
    heap::set_root(&ENTRIES.set_aside, Value::FALSE);
}

fn sets_aside() -> bool {
    ENTRIES.set_aside.get() != Value::int(0)
}

/// What the C function of each export calls.
///
/// # Safety
/// `cell` is the export's variable and `name` its name. `block` has a word for the result and one for each argument.
#[unsafe(export_name = "modc_rt_call_in")]
unsafe extern "C" fn call_in(cell: &Cell<Value>, name: *const c_char, block: *mut c_void) {
    // SAFETY: the name is a literal.
    let name = unsafe { CStr::from_ptr(name) };
    let turn = Turn::take(name);
    match turn.state() {
        GateState::Open => turn.prepare_thread(),
        GateState::Closed => gate::refuse(name, b"while its library is not open"),
        GateState::Ended => gate::refuse(name, b"after the program has ended"),
    }
    let is_expected = innermost().is_none_or(|outer| outer.resume.get() != 0);
    let entry = CallFromC { export: Some((name, block)), awaited: cell.as_ptr().addr().into(), ..CallFromC::new() };
    // SAFETY: the program ends, or else the entry runs.
    unsafe { entry.link() };
    if !is_expected {
        output::die(&gate::complaint(name, b"during a call of C that is not marked `reentrant`"));
    }
    if cell.get() == Value::int(0) {
        output::die(&gate::complaint(name, b"before the program has exported it"));
    }
    // SAFETY: the checks are above, and an export is a closure that escapes.
    unsafe { entry.run(cell.get().code(), cell.get(), Value::TRUE) }
}

/// [`modc_abi::service::Service::CallOut`]
pub fn call_out(block: Value, are_floats: i64) {
    let entry = innermost().expect("compiled code runs under an entry");
    let (call, set_aside) = (DynamicCall::new(block.bytes(), are_floats), &ENTRIES.set_aside);
    entry.frame.set(CONTEXT.frames.innermost.get());
    if sets_aside() {
        let mut fields = [heap::continuation::capture(), set_aside.get()];
        heap::set_root(set_aside, heap::object(Header::CONS, &mut fields, |fields, index| fields[index]));
        stack::forget_frames();
    }
    // SAFETY: the program's declaration is trusted, and the host's stack is free from there on.
    let result = unsafe { call.make_on(entry.host.get(), entry.resume.as_ptr()) };
    entry.resume.set(0);
    CONTEXT.frames.innermost.set(entry.frame.get());
    if let Some((caller, others)) = set_aside.get().as_cons() {
        heap::set_root(set_aside, others);
        // SAFETY: it was captured here, so this function's frames are below it.
        unsafe { segment::reinstate(caller) };
    }
    ENTRIES.result.set(result);
}

/// Compiled code declares this and the next with the type of the function that it called. A narrower result is in the
/// low bits of the same register.
#[unsafe(no_mangle)]
extern "C" fn modc_c_word_result() -> u64 {
    ENTRIES.result.get()
}

#[unsafe(no_mangle)]
extern "C" fn modc_c_float_result() -> f64 {
    f64::from_bits(ENTRIES.result.get())
}

impl CallFromC {
    /// Calls compiled code, and unlinks the entry when that returns.
    ///
    /// # Safety
    /// The entry is the innermost, any outer one is calling out, and the heap is ready.
    pub unsafe fn run(&self, code: usize, closure: Value, argument: Value) {
        let top = stack_space::end();
        // SAFETY: an outer entry outlasts this one, and says which part of the stack is in use.
        unsafe {
            match self.outer.as_ref().map(|outer| (outer.resume.get(), outer.frame.get().addr())) {
                None => self.run_below(top, 0, code, closure, argument),
                Some((free, frame)) if !sets_aside() => self.run_below(free, frame, code, closure, argument),
                // No continuation holds these: the frames of `call_out` itself, and the outer entry's base.
                Some((free, frame)) => {
                    let parts = [free..frame, top - BASE_BYTES..top];
                    let parts = parts.map(|it| ptr::slice_from_raw_parts_mut(it.start as *mut u8, it.len()));
                    let copies = parts.map(|part| (*part).to_vec());
                    self.run_below(top, 0, code, closure, argument);
                    parts.into_iter().zip(copies).for_each(|(part, copy)| (*part).copy_from_slice(&copy));
                }
            }
        }
        // A library's top level may have come to its end in a callback's place.
        if self.export.is_some() && !self.is_answered.get() {
            out_of_order()
        }
        output::before_c();
        ENTRIES.innermost.set(self.outer);
    }

    /// # Safety
    /// The runtime's stack is free below `free`, and `frame` is the innermost of those above, or zero.
    unsafe fn run_below(&self, free: usize, frame: usize, code: usize, closure: Value, argument: Value) {
        let (handler, shared) = ((free - BASE_BYTES) as *mut Handler, CONTEXT.shared.get());
        // SAFETY: the caller's promise, and no compiled code runs but in the call.
        unsafe {
            let outer = (*shared).handler;
            // An exception that lands here ends the program, so the frame is above every mark.
            let (frame_pointer, stack_pointer) = (stack_space::end() as u64, handler as u64);
            handler.write(Handler { outer, frame_pointer, stack_pointer, landing: 0 });
            (*shared).handler = handler as u64;
            processor::call_compiled(handler, self.host.as_ptr(), code, closure, argument, frame);
            (*shared).handler = outer;
        }
    }
}
