//! What a build did.

use std::fmt;

/// What [`Compiler::build`](crate::Compiler::build) did. It displays as the text of `modc --stats`.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) report: modc_driver::Report,
    pub(super) warnings: String,
}

impl Report {
    /// The program's modules, in the order in which they start.
    pub fn modules(&self) -> Vec<&str> {
        self.report.modules.iter().map(|module| module.name.as_str()).collect()
    }

    /// Those whose code this build generated. The others came from the cache.
    pub fn compiled(&self) -> Vec<&str> {
        self.report.modules.iter().filter(|module| module.compiled).map(|module| module.name.as_str()).collect()
    }

    /// Whether it linked, which it does not if the executable is up to date.
    pub fn linked(&self) -> bool {
        self.report.linked
    }

    /// How many calls that the program can reach still go through a code pointer.
    pub fn indirect_calls(&self) -> usize {
        self.report.calls.indirect as usize
    }

    /// The warnings as `modc` prints them, each with its lines of source. Without any, it is empty.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }

    /// The JSON of `modc --report`.
    pub fn to_json(&self) -> String {
        modc_render::report::json(&self.report)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&modc_render::report::text(&self.report))
    }
}
