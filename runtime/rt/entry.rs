//! The record of each call from C that has not returned, and the exports. [`super::callback`] makes the calls.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::ffi::{CStr, c_void};
use core::ptr;

use modc_abi::origins::ExceptionPlace;

use super::context::Frame;
use super::global::Global;
use super::value::Value;
use super::{end, gate, heap, output};

const STACK_ALIGNMENT: usize = 16;

pub struct CallsFromC {
    pub innermost: Cell<*const CallFromC>,
    /// The cells of the exports that have been set.
    exports: RefCell<Vec<&'static Cell<Value>>>,
    /// A list of the callers that are set aside, or zero in a program without continuations. It is a root.
    pub set_aside: Cell<Value>,
    /// The bits that the latest call out has given.
    pub result: Cell<u64>,
}

globals! {
    pub static ENTRIES: CallsFromC = CallsFromC::new();
}

impl CallsFromC {
    const fn new() -> CallsFromC {
        CallsFromC {
            innermost: Cell::new(ptr::null()),
            exports: RefCell::new(Vec::new()),
            set_aside: Cell::new(Value::int(0)),
            result: Cell::new(0),
        }
    }
}

/// A call from C that has not returned: an executable's `main`, a library's start or end, or a call of an export.
pub struct CallFromC {
    pub outer: *const CallFromC,
    /// The name of an export, and the words that hold its result and its arguments.
    pub export: Option<(&'static CStr, *mut c_void)>,
    /// The address of the export's variable, until its function has asked for the block.
    pub awaited: Cell<usize>,
    pub is_answered: Cell<bool>,
    /// The end of what is free of the host's stack.
    pub host: Cell<usize>,
    /// The end of what is free of the runtime's stack while C may call back, and otherwise zero.
    pub resume: Cell<usize>,
    /// The frame through which it last called out.
    pub frame: Cell<*mut Frame>,
}

pub fn innermost() -> Option<&'static CallFromC> {
    // SAFETY: an entry is unlinked before its frame ends.
    unsafe { ENTRIES.innermost.get().as_ref() }
}

pub fn is_inside() -> bool {
    innermost().is_some()
}

/// Whether a fault at this address means that callbacks have filled the host's stack.
pub fn is_beyond_host_stack(address: usize) -> bool {
    /// More than most frames of C take.
    const REACH: usize = 64 << 10;
    let nested = gate::is_this_thread_inside().then(innermost).flatten().filter(|entry| !entry.outer.is_null());
    nested.is_some_and(|entry| entry.host.get().abs_diff(address) < REACH)
}

impl CallFromC {
    pub fn new() -> CallFromC {
        let (awaited, is_answered, host, resume, frame) = Default::default();
        CallFromC { outer: ENTRIES.innermost.get(), export: None, awaited, is_answered, host, resume, frame }
    }

    /// Makes it the innermost.
    ///
    /// # Safety
    /// It is a local variable, and its function never returns or goes on to [`CallFromC::run`].
    pub unsafe fn link(&self) {
        self.host.set(ptr::from_ref(self).addr() / STACK_ALIGNMENT * STACK_ALIGNMENT);
        ENTRIES.innermost.set(self);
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
        ENTRIES.exports.borrow_mut().push(cell);
    }
    heap::set_root(cell, function);
}

/// Leaves every export as it was before it was set.
pub fn forget_exports() {
    ENTRIES.exports.take().into_iter().for_each(|cell| cell.set(Value::int(0)));
}

/// C's frames cannot be unwound, so an exception that reaches an entry ends the program.
pub extern "C" fn uncaught(exception: Value, place: ExceptionPlace) -> ! {
    if let Some((name, _)) = innermost().and_then(|entry| entry.export) {
        end::add_to_report(&[b"C called `", name.to_bytes(), b"`, which raised an exception\n"]);
    }
    end::uncaught(exception, place)
}

pub fn out_of_order() -> ! {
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
