//! The variables of terms.

use serde::{Deserialize, Serialize};

/// A variable that a pattern or a `let` binds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Local(pub u32);
