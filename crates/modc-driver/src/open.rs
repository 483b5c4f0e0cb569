//! Programs whose imports do not all exist yet.

use std::path::Path;

use modc_ir::Severity;

use crate::graph::Node;
use crate::{Driver, Interface, Program, Result};

/// An import that names no file.
pub struct Missing {
    /// Its index among the node's imports.
    pub import: usize,
    /// Its index among the node's errors.
    pub error: usize,
    /// Its path as written.
    pub name: String,
    /// What stands in for it in an open program.
    pub hole: Option<Interface>,
}

impl Node {
    pub fn hole(&self, import: usize) -> Option<&Interface> {
        self.missing[self.missing.binary_search_by_key(&import, |missing| missing.import).ok()?].hole.as_ref()
    }
}

impl Driver<'_> {
    /// Like [`Driver::check`], but an import that names no file is a hole, and only a warning. The result can be
    /// analysed at [`crate::Scope::Module`], and is good for nothing else.
    pub fn check_open(&self, file: &Path) -> Result<Program> {
        let mut graph = self.graph(file)?;
        for node in &mut graph.nodes {
            for missing in &mut node.missing {
                missing.hole = self.frontend.hole(&missing.name);
                if missing.hole.is_some() {
                    let error = &mut node.errors[missing.error];
                    error.severity = Severity::Warning;
                    error.message.push_str("; its members are holes");
                }
            }
        }
        Ok(self.lower_graph(&graph)?.0)
    }
}
