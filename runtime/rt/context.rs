//! The state that compiled code and the assembly reach by its offset.
//!
//! It is hidden in the executable or library that the runtime is linked into. Code finds it by its distance, so it
//! costs no register.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell, UnsafeCell};
use core::ptr;

use modc_abi::layout::{Handler, Shared};

use super::global::Global;
use super::value::Value;

#[repr(C)]
pub struct Context {
    /// First, where compiled code expects it.
    pub shared: UnsafeCell<Shared>,
    /// The tagged address of the next young object.
    pub next: Cell<usize>,
    pub frames: Frames,
    pub remembered: Remembered,
}

globals! {
    #[unsafe(export_name = "modc_rt_context")]
    pub static CONTEXT: Context = Context::new();
}

impl Context {
    const fn new() -> Context {
        let shared =
            Shared { handler: 0, counts: [0; _], stage: [0; _], interrupted: 0, traced: 0, passed: 0, faults: [0; _] };
        Context {
            shared: UnsafeCell::new(shared),
            next: Cell::new(0),
            frames: Frames::new(),
            remembered: Remembered::new(),
        }
    }
}

/// The part of the running continuation that is not on the stack.
pub struct Rest {
    /// A segment, or `false`.
    pub segments: Cell<Value>,
    /// That segment's innermost handler, or else null.
    pub handler: Cell<*const Handler>,
    /// Whether the program has captured any.
    pub is_in_use: Cell<bool>,
}

impl Rest {
    pub const fn new() -> Rest {
        Rest { segments: Cell::new(Value::FALSE), handler: Cell::new(ptr::null()), is_in_use: Cell::new(false) }
    }

    pub fn clear(&self) {
        self.segments.set(Value::FALSE);
        self.handler.set(ptr::null());
    }
}

/// What the entry points and the collector both know of the stack.
pub struct Frames {
    /// The frame of the entry point through which compiled code called the runtime.
    pub innermost: Cell<*mut Frame>,
    /// The innermost mark, among the collector's.
    pub mark: Cell<*const StackMark>,
    /// The first of those, which nothing passes.
    pub no_mark: Cell<*const StackMark>,
    pub rest: Rest,
    /// The lowest frame from which a collection is sure not to overflow halfway.
    pub lowest: Cell<usize>,
}

impl Frames {
    pub const fn new() -> Frames {
        Frames {
            innermost: Cell::new(ptr::null_mut()),
            mark: Cell::new(ptr::null()),
            no_mark: Cell::new(ptr::null()),
            rest: Rest::new(),
            lowest: Cell::new(0),
        }
    }
}

/// What a frame pointer leads to.
#[repr(C)]
pub struct Frame {
    pub caller: *mut Frame,
    pub return_address: usize,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct StackMark {
    pub return_address: usize,
    /// The frame that is returned to.
    pub frame: usize,
}

pub type Field = *mut u64;

pub struct Remembered {
    /// Its length is stale: the write barrier appends at `next` until that reaches `end`.
    pub fields: RefCell<Vec<Field>>,
    pub next: Cell<*mut Field>,
    pub end: Cell<*mut Field>,
}

impl Remembered {
    pub const fn new() -> Remembered {
        Remembered {
            fields: RefCell::new(Vec::new()),
            next: Cell::new(ptr::null_mut()),
            end: Cell::new(ptr::null_mut()),
        }
    }
}

#[inline(always)]
pub fn has_marks() -> bool {
    CONTEXT.frames.mark != CONTEXT.frames.no_mark
}

/// For when the marked frames are gone.
#[inline(always)]
pub fn remove_marks() {
    CONTEXT.frames.mark.set(CONTEXT.frames.no_mark.get());
}
