//! Where things are in a running program: the nursery, the runtime's entry points, and the tables of each object.

use super::service::Service;

/// The nursery lies within these addresses, so code compares pointers with constants. It always ends at the end.
pub const YOUNG_START: i64 = 0x7c00_0000;
pub const YOUNG_END: i64 = 0x8000_0000;

/// What the symbols of the runtime start with. A [`Service`]'s name follows it, or a [`Routine`]'s.
pub const SYMBOL_PREFIX: &str = "modc_rt_";

/// An entry point of the runtime. Places are tagged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Routine {
    /// Empties the nursery, and makes the room that the call's entry in [`FRAMES_SECTION`] asks for. Like the next
    /// two, it preserves every register but the allocation pointer.
    Collect,
    /// Takes the address of an old object's field, before a young value is stored there.
    Remember,
    /// Takes the address of a slot that was set.
    AddRoot,
    /// Takes a value and a place.
    Raise,
    /// Takes a [`Fault`](super::fault::Fault)'s discriminant and a place.
    Fault,
    /// Takes a length and an element.
    NewArray,
    NewFloatArray,
    NewVector,
    /// Precedes each call of a C function, and keeps its output and the program's in order.
    BeforeC,
    /// Takes a C string, which may lie in the heap, and gives a copy; or `false` for a null pointer.
    CopyCString,
    /// One with [`Effect::Any`](super::service::Effect::Any) takes a place before its arguments.
    Service(Service),
}

impl Routine {
    pub const fn name(self) -> &'static str {
        match self {
            Routine::Collect => "collect",
            Routine::Remember => "remember",
            Routine::AddRoot => "add_root",
            Routine::Raise => "raise",
            Routine::Fault => "fault",
            Routine::NewArray => "new_array",
            Routine::NewFloatArray => "new_float_array",
            Routine::NewVector => "new_vector",
            Routine::BeforeC => "before_c",
            Routine::CopyCString => "copy_c_string",
            Routine::Service(service) => service.name(),
        }
    }
}

/// A variable of the runtime that compiled code uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Global {
    /// The address of the innermost [`Handler`].
    Handler,
    /// The exception for each fault.
    Faults,
    /// How many direct, dispatched, table and indirect calls were made.
    Counts,
}

impl Global {
    pub const fn name(self) -> &'static str {
        match self {
            Global::Handler => "handler",
            Global::Faults => "faults",
            Global::Counts => "counts",
        }
    }
}

/// What a frame holds during a call under a handler. A raise unlinks it and resumes there.
#[repr(C)]
pub struct Handler {
    pub outer: u64,
    pub frame_pointer: u64,
    pub stack_pointer: u64,
    pub landing: u64,
}

/// The roots of frames, in 32-bit words. For each function: its address and a number of calls. For each call: its
/// return address from the function's start, the bytes that it needs if it is to [`Routine::Collect`], and a number
/// of runs. For each run: a signed offset from the frame pointer, and a number of words. Other calls have no roots.
pub const FRAMES_SECTION: &str = "modc_frames";

/// The names of constructors and records, unaligned. For each: its immediate, or its header, in 64 bits; then the
/// length of a text in 32 bits, and the text. A record's text is its fields' names, with a zero byte between.
pub const SHAPES_SECTION: &str = "modc_shapes";

/// Source places, unaligned. For each file: the length of its path in 32 bits, the path, and a number of places in
/// 32 bits. For each place: its number in 64 bits, then its line and its column in 32.
pub const PLACES_SECTION: &str = "modc_places";

/// Holds a byte for each object that counts calls.
pub const COUNTING_SECTION: &str = "modc_counting";
