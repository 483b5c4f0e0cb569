//! The files of the Basis Library, which of them declares each name, and which names each `.mlb` file binds.

mod files;
mod index;
mod part;

pub(crate) use files::attributes;
pub use files::{EMBEDDED, File, read};
pub(crate) use index::{Attributes, Declaration, Kind};
pub use part::BasisPart;
pub(crate) use part::offering;

use crate::{Dialect, Platform};

/// The dialect in which the library is written.
pub fn dialect(platform: Platform) -> Dialect {
    let platform = Some(platform);
    Dialect { is_library: true, primitives: true, ffi: true, platform, or_pats: true, ..Dialect::default() }
}
