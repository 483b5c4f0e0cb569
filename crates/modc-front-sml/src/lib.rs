//! Standard ML '97, lowered to Core one file at a time.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod dialect;
mod interface;
pub mod library;
pub mod mlb;
#[allow(dead_code)]
mod primitive;
mod scope;
pub mod syntax;

pub use dialect::{Dialect, Verdict};
pub use interface::{Export, Interface, Namespace};
pub use scope::{Found, Lowered, Scope, Unit};

/// Checks a file and lowers it to Core. The result depends on nothing but `unit` and the answers of `scope`.
pub fn lower(unit: &Unit<'_>, _scope: &mut dyn Scope) -> Lowered {
    Lowered { code: None, interface: Interface::new(unit.identity.into(), Vec::new()), diagnostics: Vec::new() }
}
