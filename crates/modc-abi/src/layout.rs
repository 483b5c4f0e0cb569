//! Where things are in a running program: the nursery, the runtime's entry points, and the tables of each object.

use core::mem::offset_of;

use super::fault::Fault;
use super::service::Service;

/// The size of the block that holds the young objects. It starts at a multiple of twice this size. The allocation
/// pointer stays inside it, so code needs no other bound. The nursery is full if moving that pointer sets this bit of
/// it, and an address is young if it differs from that pointer only in the bits below.
pub const YOUNG_BYTES: usize = 512 << 20;

/// What the symbols of the runtime start with. A [`Service`]'s name follows it, or a [`Routine`]'s.
pub const SYMBOL_PREFIX: &str = "modc_rt_";

/// An entry point of the runtime. A place is a [`super::origins::ExceptionPlace`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Routine {
    /// Follows a move of the allocation pointer, by the bytes in the call's entry in [`FRAMES_SECTION`], that has left
    /// the nursery. Empties that, and makes the move again. Like the next three, it preserves every other register.
    Collect,
    /// Takes the address of an old object's field, before a young value is stored there.
    Remember,
    /// Takes the address of a slot that was set.
    AddRoot,
    /// Takes the place of an exception that a call has returned, if that is [traced](Shared::traced). Records the call,
    /// and leaves the place to go on with in [`Shared::passed`].
    Pass,
    /// Takes a value and a place.
    Raise,
    /// Takes a [`Fault`]'s discriminant and a place.
    Fault,
    /// Takes a length and an element.
    NewArray,
    NewVector,
    /// Takes a length, the header of an empty packed array, and the address of a word for each column of an element.
    NewPacked,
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
            Routine::Pass => "pass",
            Routine::Raise => "raise",
            Routine::Fault => "fault",
            Routine::NewArray => "new_array",
            Routine::NewPacked => "new_packed",
            Routine::NewVector => "new_vector",
            Routine::CopyCString => "copy_c_string",
            Routine::Service(service) => service.name(),
        }
    }
}

/// The symbol of the runtime's context, which starts with [`Shared`].
pub const CONTEXT_SYMBOL: &str = "modc_rt_context";

/// The part of the runtime's context that compiled code uses.
#[repr(C)]
pub struct Shared {
    /// The address of the innermost [`Handler`].
    pub handler: u64,
    /// How many direct, dispatched, table and indirect calls were made.
    pub counts: [i64; 4],
    /// The address of a function that runs once, and the latest [stage](Deadline) that it has announced.
    pub stage: [u64; 2],
    /// Zero, unless a [poll](Service::Poll) has work to do.
    pub interrupted: u64,
    /// The runtime records the frames that an exception leaves if its place has one of these bits.
    pub traced: i64,
    pub passed: i64,
    /// The exception for each fault.
    pub faults: [i64; Fault::ALL.len()],
}

/// A field of [`Shared`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Global {
    Handler,
    Counts,
    Stage,
    Interrupted,
    Traced,
    Passed,
    Faults,
}

impl Global {
    pub const fn name(self) -> &'static str {
        match self {
            Global::Handler => "handler",
            Global::Counts => "counts",
            Global::Stage => "stage",
            Global::Interrupted => "interrupted",
            Global::Traced => "traced",
            Global::Passed => "passed",
            Global::Faults => "faults",
        }
    }

    pub const fn offset(self) -> usize {
        match self {
            Global::Handler => offset_of!(Shared, handler),
            Global::Counts => offset_of!(Shared, counts),
            Global::Stage => offset_of!(Shared, stage),
            Global::Interrupted => offset_of!(Shared, interrupted),
            Global::Traced => offset_of!(Shared, traced),
            Global::Passed => offset_of!(Shared, passed),
            Global::Faults => offset_of!(Shared, faults),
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

/// The roots of frames, in 32-bit words. For each function: the signed distance from this word to it, and a number of
/// calls. For each call: its return address from the function's start, the bytes that it needs if it is to
/// [`Routine::Collect`], and a number of runs. For each run: a signed offset from the frame pointer, and a number of
/// words. Other calls have no roots.
pub const FRAMES_SECTION: &str = "modc_frames";

/// The names of constructors and records, unaligned. For each: its immediate, or its header, in 64 bits; then a
/// [text](super::bytes::put_text). A record's text is its fields' names, with a zero byte between.
pub const SHAPES_SECTION: &str = "modc_shapes";

/// The module's table of [places](super::places).
pub const PLACES_SECTION: &str = "modc_places";

/// A function's table of [origins](super::origins). Linking puts a [header](super::origins::HEADER_BYTES) before it.
pub const ORIGINS_SECTION: &str = "modc_origins";

/// The runtime's stand-in for the return address of a frame that the collector has marked tells debuggers so. This far
/// into it are [`MARK_SIGN`] and then the distance from there to the address of the innermost mark, in 32 bits each. A mark is
/// two words, the true return address and the frame that it returns to, and the outer marks lie before it.
pub const MARK_NOTE_OFFSET: u8 = 32;
pub const MARK_SIGN: u32 = 0xf4a7_4dcc;

/// Holds a byte for each object that counts calls.
pub const COUNTING_SECTION: &str = "modc_counting";

/// The sections of an object that may give way to an equal one. For each: a digest of 16 bytes, with an empty
/// relocation that names the section. The digest covers all that matters in the section, apart from its relocations.
pub const COPIES_SECTION: &str = ".modc.copies";

/// The symbol of an executable's [`Directory`].
pub const DIRECTORY_SYMBOL: &str = "modc_directory";

/// Where the runtime finds the program. Every distance counts from the directory's start.
#[repr(C)]
pub struct Directory {
    /// The function that starts the modules.
    pub main: i32,
    pub code: Extent,
    /// The sections of these names, from all objects.
    pub frames: Extent,
    pub shapes: Extent,
    pub places: Extent,
    pub origins: Extent,
    pub counting: Extent,
    /// The distance, in 32 bits, of each word that is to hold an address. Until the runtime starts, such a word holds
    /// a distance too.
    pub pointers: Extent,
    /// The static objects that have such words.
    pub statics: Extent,
    /// [`Deadline`]s, in the order in which the program comes to them.
    pub deadlines: Extent,
}

/// A point from which on nothing reads a top-level value. It is the start of a *stage*: a numbered part of a function
/// that runs once. A stage has an entry for each slot that expires there, or else one with a slot of zero.
#[repr(C)]
pub struct Deadline {
    pub function: i32,
    pub stage: u32,
    pub slot: i32,
}

/// The last use that a function with stages makes of a slot or of another function. An object holds it as an empty
/// relocation in that function, which names what is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LastUse {
    pub stage: u32,
    /// It is a call outside any loop, and the object's only reference to the callee.
    pub is_only_call: bool,
}

impl LastUse {
    pub const fn addend(self) -> u64 {
        2 * self.stage as u64 + self.is_only_call as u64
    }

    pub const fn from_addend(addend: u64) -> LastUse {
        LastUse { stage: (addend / 2) as u32, is_only_call: addend % 2 == 1 }
    }
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Extent {
    pub distance: i32,
    pub bytes: u32,
}
