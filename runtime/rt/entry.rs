//! Calls from C to compiled code, and the calls of C from which they may come.
//!
//! C's frames stay on the *host's* stack, and those of compiled code on the runtime's. Each call from C has an
//! [`Entry`] on the first, and goes on below the frames that are waiting on the second:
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

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::ffi::{CStr, c_char, c_void};
use core::ptr;

use modc_abi::layout::Handler;
use modc_abi::origins::Place;
use modc_abi::value::Header;

use super::context::CONTEXT;
use super::gate::{self, State, Turn};
use super::heap::continuation;
use super::heap::stack::{self, Frame};
use super::platform::call::Call;
use super::platform::switch;
use super::value::Value;
use super::{end, heap, output, start};

const STACK_ALIGNMENT: usize = 16;
/// What lies above the first frame of an entry: a handler, and two words for the assembly.
const BASE_BYTES: usize = size_of::<Handler>() + 16;

pub struct Entries {
    innermost: Cell<*const Entry>,
    /// The cells of the exports that have been set.
    exports: RefCell<Vec<&'static Cell<Value>>>,
    /// A list of the callers that are set aside, or zero in a program without continuations. It is a root.
    set_aside: Cell<Value>,
    /// The bits that the latest call out has given.
    result: Cell<u64>,
}

impl Entries {
    pub const fn new() -> Entries {
        Entries {
            innermost: Cell::new(ptr::null()),
            exports: RefCell::new(Vec::new()),
            set_aside: Cell::new(Value::int(0)),
            result: Cell::new(0),
        }
    }
}

/// A call from C that has not returned: an executable's `main`, a library's start or end, or a call of an export.
pub struct Entry {
    outer: *const Entry,
    /// The name of an export, and the words that hold its result and its arguments.
    export: Option<(&'static CStr, *mut c_void)>,
    /// The address of the export's variable, until its function has asked for the block.
    awaited: Cell<usize>,
    is_answered: Cell<bool>,
    /// The end of what is free of the host's stack.
    host: Cell<usize>,
    /// The end of what is free of the runtime's stack while C may call back, and otherwise zero.
    resume: Cell<usize>,
    /// The frame through which it last called out.
    frame: Cell<*mut Frame>,
}

fn innermost() -> Option<&'static Entry> {
    // SAFETY: an entry is unlinked before its frame ends.
    unsafe { CONTEXT.entries.innermost.get().as_ref() }
}

pub fn is_inside() -> bool {
    innermost().is_some()
}

/// [`modc_abi::service::Service::ExpectCaptures`]
pub fn expect_captures() {
    heap::set_root(&CONTEXT.entries.set_aside, Value::FALSE);
}

fn sets_aside() -> bool {
    CONTEXT.entries.set_aside.get() != Value::int(0)
}

/// Whether a fault at this address means that callbacks have filled the host's stack.
pub fn is_beyond_host_stack(address: usize) -> bool {
    /// More than most frames of C take.
    const REACH: usize = 64 << 10;
    let nested = gate::is_this_thread_inside().then(innermost).flatten().filter(|entry| !entry.outer.is_null());
    nested.is_some_and(|entry| entry.host.get().abs_diff(address) < REACH)
}

impl Entry {
    pub fn new() -> Entry {
        let (awaited, is_answered, host, resume, frame) = Default::default();
        Entry { outer: CONTEXT.entries.innermost.get(), export: None, awaited, is_answered, host, resume, frame }
    }

    /// Makes it the innermost.
    ///
    /// # Safety
    /// It is a local variable, and its function never returns or goes on to [`Entry::run`].
    pub unsafe fn link(&self) {
        self.host.set(ptr::from_ref(self).addr() / STACK_ALIGNMENT * STACK_ALIGNMENT);
        CONTEXT.entries.innermost.set(self);
    }

    /// Calls compiled code, and unlinks the entry when that returns.
    ///
    /// # Safety
    /// The entry is the innermost, any outer one is calling out, and the heap is ready.
    pub unsafe fn run(&self, code: usize, closure: Value, argument: Value) {
        let top = start::stack_end();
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
        CONTEXT.entries.innermost.set(self.outer);
    }

    /// # Safety
    /// The runtime's stack is free below `free`, and `frame` is the innermost of those above, or zero.
    unsafe fn run_below(&self, free: usize, frame: usize, code: usize, closure: Value, argument: Value) {
        let (handler, shared) = ((free - BASE_BYTES) as *mut Handler, CONTEXT.shared.get());
        // SAFETY: the caller's promise, and no compiled code runs but in the call.
        unsafe {
            let outer = (*shared).handler;
            // An exception that lands here ends the program, so the frame is above every mark.
            let (frame_pointer, stack_pointer) = (start::stack_end() as u64, handler as u64);
            handler.write(Handler { outer, frame_pointer, stack_pointer, landing: 0 });
            (*shared).handler = handler as u64;
            switch::call_compiled(handler, self.host.as_ptr(), code, closure, argument, frame);
            (*shared).handler = outer;
        }
    }
}

/// [`modc_abi::service::Service::SetExport`]
///
/// # Safety
/// `cell` is the address of an export's variable.
pub unsafe fn set_export(cell: usize, function: Value) {
    // SAFETY: the caller's promise. Only the runtime uses that word, which starts as zero.
    let cell = unsafe { &*(cell as *const Cell<Value>) };
    if cell.get() == Value::int(0) {
        CONTEXT.entries.exports.borrow_mut().push(cell);
    }
    heap::set_root(cell, function);
}

/// Leaves every export as it was before it was set.
pub fn forget_exports() {
    CONTEXT.entries.exports.take().into_iter().for_each(|cell| cell.set(Value::int(0)));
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
        State::Open => turn.prepare_thread(),
        State::Closed => gate::refuse(name, b"while its library is not open"),
        State::Ended => gate::refuse(name, b"after the program has ended"),
    }
    let is_expected = innermost().is_none_or(|outer| outer.resume.get() != 0);
    let entry = Entry { export: Some((name, block)), awaited: cell.as_ptr().addr().into(), ..Entry::new() };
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
    let (call, set_aside) = (Call::new(block.bytes(), are_floats), &CONTEXT.entries.set_aside);
    entry.frame.set(CONTEXT.heap.frames.innermost.get());
    if sets_aside() {
        let mut fields = [continuation::capture(), set_aside.get()];
        heap::set_root(set_aside, heap::object(Header::CONS, &mut fields, |fields, index| fields[index]));
        stack::forget_frames();
    }
    // SAFETY: the program's declaration is trusted, and the host's stack is free from there on.
    let result = unsafe { call.make_on(entry.host.get(), entry.resume.as_ptr()) };
    entry.resume.set(0);
    CONTEXT.heap.frames.innermost.set(entry.frame.get());
    if let Some((caller, others)) = set_aside.get().as_cons() {
        heap::set_root(set_aside, others);
        // SAFETY: it was captured here, so this function's frames are below it.
        unsafe { continuation::reinstate(caller) };
    }
    CONTEXT.entries.result.set(result);
}

/// Compiled code declares this and the next with the type of the function that it called. A narrower result is in the
/// low bits of the same register.
#[unsafe(no_mangle)]
extern "C" fn modc_c_word_result() -> u64 {
    CONTEXT.entries.result.get()
}

#[unsafe(no_mangle)]
extern "C" fn modc_c_float_result() -> f64 {
    f64::from_bits(CONTEXT.entries.result.get())
}

/// C's frames cannot be unwound, so an exception that reaches an entry ends the program.
pub extern "C" fn uncaught(exception: Value, place: Place) -> ! {
    if let Some((name, _)) = innermost().and_then(|entry| entry.export) {
        end::add_to_report(&[b"C called `", name.to_bytes(), b"`, which raised an exception\n"]);
    }
    end::uncaught(exception, place)
}

fn out_of_order() -> ! {
    output::die(&[b"a thread or a continuation went on with a call from C that is not the latest"])
}

/// Gives an export's function the block of its call.
#[unsafe(no_mangle)]
extern "C" fn modc_c_begin_export(variable: usize) -> *mut c_void {
    let entry = innermost().filter(|entry| entry.awaited.take() == variable);
    entry.and_then(|entry| entry.export).map_or_else(|| out_of_order(), |(_, block)| block)
}

/// Makes sure that the call with this block is the one that the function will return from.
#[unsafe(no_mangle)]
extern "C" fn modc_c_end_export(block: *mut c_void) {
    let entry = innermost().filter(|entry| entry.export.is_some_and(|(_, latest)| latest == block));
    entry.unwrap_or_else(|| out_of_order()).is_answered.set(true);
}
