//! What an error is about, where the places that explain it may be in other files.
//!
//! An interface holds no places, so that moving text has no other file checked again. Checking therefore only notes
//! the *context* of such an error. Once all files are checked, `related.rs` finds the places.

use serde::{Deserialize, Serialize};

use crate::Namespace;
use crate::syntax::ast::{Span, Symbol};
use crate::types::Tycon;

/// Of one file.
#[derive(Default, Serialize, Deserialize)]
pub struct ErrorContexts(pub(crate) Vec<ErrorContext>);

#[derive(Serialize, Deserialize)]
pub(crate) struct ErrorContext {
    /// These two tell which error it is for.
    pub span: Span,
    pub message: String,
    pub subject: Subject,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Subject {
    /// A component that does not match its specification, where the error is.
    Unmatched(Component),
    /// Those that the structure does not have.
    Lacking(Vec<Component>),
    /// One that a long name does not find, in the structure whose name ends at this offset.
    Unseen(u32, Namespace, Symbol),
    /// The id and the name of a wanted and of a found type.
    Namesakes([(u64, Symbol); 2]),
}

impl Subject {
    pub fn namesakes(both: [Tycon; 2]) -> Subject {
        Subject::Namesakes(both.map(|tycon| (tycon.id, tycon.name.clone())))
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Component {
    pub structures: Vec<Symbol>,
    pub namespace: Namespace,
    pub name: Symbol,
}
