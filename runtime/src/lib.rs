//! The collector and primitives that modc links into every program.

/// The runtime, as a static library.
pub static ARCHIVE: &[u8] = &[];

/// What `cc` needs, after the objects and the archive, to link a program.
pub const LINK_FLAGS: &[&str] = &["-no-pie", "-Wl,--gc-sections", "-lm"];
