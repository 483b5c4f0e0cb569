//! What the front end has found of a module, apart from its code.

use std::sync::Arc;

use modc_ir::Diagnostic;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{Message, SourceFile};

/// What there is to say about one module. The cache keeps it, so that a cached build says it again.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// The modules that its Core names though it imports them only through others.
    pub indirect_imports: Vec<SmolStr>,
}

impl Findings {
    pub fn messages(self, source: &Arc<SourceFile>) -> impl Iterator<Item = Message> {
        self.diagnostics.into_iter().map(|diagnostic| Message::located(source, diagnostic))
    }
}
