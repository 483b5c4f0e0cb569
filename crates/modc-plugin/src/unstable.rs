//! modc's own data, for a back end or a tool of your own.
//!
//! **Anything here may change in any release**, so depend on an exact version if you use it.

pub use modc_defun::startup;
pub use modc_low as ir;

#[cfg(feature = "driver")]
pub use crate::driver::adapter::{Adapter, members, namespaces};
use crate::{FirstOrder, Module};

/// The functions and static data of a module, in the first-order IR.
pub fn program(code: &FirstOrder) -> &ir::Program {
    &code.program
}

/// The Core of a module, and its places.
pub fn into_core(module: Module) -> (modc_ir::Module, modc_ir::SourceMap) {
    module.into_core()
}
