//! The offsets in the context that every processor's assembly uses.

use core::mem::offset_of;

use modc_abi::layout::Global;

use super::super::context::Context;

pub const NEXT: usize = offset_of!(Context, next);
pub const FRAME: usize = offset_of!(Context, frames.innermost);
pub const MARK: usize = offset_of!(Context, frames.mark);
pub const REST: usize = offset_of!(Context, frames.rest.segments);
pub const HANDLER: usize = Global::Handler.offset();
pub const TRACED: usize = Global::Traced.offset();
