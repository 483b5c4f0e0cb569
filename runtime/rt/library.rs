//! A library's start and end, which the C functions `NAME_open` and `NAME_close` call.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::cell::{Cell, OnceCell};
use core::ffi::{CStr, c_char, c_int};

use modc_abi::layout::Deadline;

use super::entry::{self, CallFromC};
use super::gate::{self, GateState, Turn};
use super::global::Global;
use super::output::{self, OUTPUT};
use super::platform::signal_stack::{self, SIGNAL_STACKS};
use super::platform::signals::{self, EARLIER_ACTIONS};
use super::platform::{image, overflow};
use super::value::Value;
use super::{
    arguments, backtrace, context, end, exception, heap, interrupt, profile, service, session, stack_space, start,
    tables,
};

struct Library {
    /// A copy, since the caller's need not last.
    arguments: OnceCell<(Vec<CString>, Vec<*const c_char>)>,
    /// The slots that may expire, with their first contents. No initializer would set a constant one again.
    slots: Cell<Vec<(*mut u64, u64)>>,
}

globals! {
    static LIBRARY: Library = Library::new();
}

/// It outlasts a library's end, as the addresses in the program's data do.
static IS_RELOCATED: Global<Cell<bool>> = Global::new(Cell::new(false));

/// One for each file that has `globals!`.
const RESETS: [unsafe fn(); 19] = [
    reset,
    arguments::reset,
    backtrace::reset,
    context::reset,
    end::reset,
    entry::reset,
    exception::reset,
    heap::reset,
    heap::calls::reset,
    heap::segment::reset,
    interrupt::reset,
    output::reset,
    profile::reset,
    service::reset,
    session::reset,
    signal_stack::reset,
    signals::reset,
    stack_space::reset,
    tables::reset,
];

impl Library {
    const fn new() -> Library {
        Library { arguments: OnceCell::new(), slots: Cell::new(Vec::new()) }
    }
}

/// Runs the modules' initializers.
///
/// # Safety
/// `name` is a C string, and `arguments` is null or has `count` of them.
#[unsafe(export_name = "modc_rt_open")]
unsafe extern "C" fn open(name: *const c_char, count: c_int, arguments: *const *const c_char) {
    // SAFETY: the caller's promise.
    let name = unsafe { CStr::from_ptr(name) };
    let turn = Turn::take(name);
    if turn.state() != GateState::Closed {
        gate::refuse(name, b"while the library is open already");
    }
    gate::set_state(GateState::Open);
    let (_, pointers) = LIBRARY.arguments.get_or_init(|| {
        let count = if arguments.is_null() { 0 } else { count.max(0) as usize };
        // SAFETY: the caller's promise.
        let texts: Vec<CString> = (0..count).map(|at| unsafe { CStr::from_ptr(*arguments.add(at)) }.into()).collect();
        let pointers = texts.iter().map(|text| text.as_ptr()).collect();
        (texts, pointers)
    });
    // What a closed pipe means is the host's to decide.
    OUTPUT.outlives_pipe.set(true);
    start::prepare(pointers);
    SIGNAL_STACKS.start();
    turn.prepare_thread();
    if !IS_RELOCATED.replace(true) {
        // SAFETY: this is the first start.
        unsafe { image::relocate() };
    }
    save_slots();
    output::before_c();
    let entry = CallFromC::new();
    // SAFETY: no other entry exists, and the heap is ready.
    unsafe {
        entry.link();
        entry.run(image::address(image::directory().main), Value::UNIT, Value::UNIT);
    }
}

fn save_slots() {
    // SAFETY: that table consists of deadlines.
    let deadlines = unsafe { image::table::<Deadline>(image::directory().deadlines) };
    let slots = deadlines.iter().filter(|it| it.slot != 0).map(|it| image::address(it.slot) as *mut u64);
    // SAFETY: a slot is a word.
    LIBRARY.slots.set(slots.map(|slot| (slot, unsafe { *slot })).collect());
}

/// Runs the function that the program left for its end, and leaves all as it was before [`open`].
///
/// # Safety
/// `name` is a C string.
#[unsafe(export_name = "modc_rt_close")]
unsafe extern "C" fn close(name: *const c_char) {
    // SAFETY: the caller's promise.
    let name = unsafe { CStr::from_ptr(name) };
    let turn = Turn::take(name);
    if turn.state() != GateState::Open {
        return;
    }
    if entry::is_inside() {
        gate::refuse(name, b"during a call of the library");
    }
    if let Some(function) = end::take_at_end() {
        turn.prepare_thread();
        let entry = CallFromC::new();
        // SAFETY: no other entry exists, and the function is a closure that escapes.
        unsafe {
            entry.link();
            entry.run(function.code(), function, Value::TRUE);
        }
    }
    end::conclude();
    gate::set_state(GateState::Closed);
    entry::forget_exports();
    EARLIER_ACTIONS.restore();
    overflow::unwatch();
    // SAFETY: no compiled code runs before the next start, and no global is borrowed.
    unsafe {
        LIBRARY.slots.take().into_iter().for_each(|(slot, first)| slot.write(first));
        output::release();
        stack_space::unmap();
        RESETS.into_iter().for_each(|reset| reset());
    }
}
