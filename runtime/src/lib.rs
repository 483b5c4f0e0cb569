//! The collector and primitives that modc links into every program.
//!
//! Their source is the crate in `rt/`, which `build.rs` builds without the standard library.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

// The workspace does not know that crate, so this is how rustfmt and clippy come to see it.
#[cfg(clippy)]
extern crate alloc;
#[cfg(clippy)]
#[allow(unsafe_code)]
#[path = "../rt/lib.rs"]
mod rt;

/// The runtime, as a static library, for the processor that modc runs on.
pub static ARCHIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libmodc_runtime.a"));
/// The same for the other processor. It is empty if the tools for that were missing when modc was built.
pub static CROSS_ARCHIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/cross/libmodc_runtime.a"));

/// What `cc` needs, after the objects and the archive, to link a program. Naming the libraries spares the linker
/// reading the default ones twice. The group is for a static link, in which its members need each other.
pub const LINK_FLAGS: &[&str] = &[
    "-Wl,--gc-sections,--build-id=none",
    "-nodefaultlibs",
    "-lm",
    "-Wl,--start-group",
    "-lc",
    "-lgcc",
    "-lgcc_eh",
    "-Wl,--end-group",
];
