//! The collector and primitives that modc links into every program.
//!
//! Their source is the crate in `rt/`, which `build.rs` compiles without the standard library.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

// Cargo does not know that crate, so this is how rustfmt and clippy come to see it.
#[cfg(clippy)]
extern crate alloc;
#[cfg(clippy)]
#[allow(unsafe_code)]
#[path = "../rt/lib.rs"]
mod rt;

/// The runtime, as a static library.
pub static ARCHIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libmodc_runtime.a"));

/// What `cc` needs, after the objects and the archive, to link a program. Without `start-stop-gc` the table of
/// roots would keep every function alive. Naming the libraries spares the linker reading the default ones twice.
pub const LINK_FLAGS: &[&str] =
    &["-no-pie", "-Wl,--gc-sections,-z,start-stop-gc,--build-id=none", "-nodefaultlibs", "-lm", "-lc", "-lgcc"];
