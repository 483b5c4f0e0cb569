//! The explanation of one call, in sentences. These names are the fields of the JSON, and `page.js` reads them too.

use serde::Serialize;

use super::Kind;

#[derive(Serialize)]
pub struct Call {
    pub at: String,
    pub kind: Kind,
    pub summary: String,
    pub copies: Vec<Copy>,
    /// How many more there are.
    pub more_copies: usize,
    /// Which flags did not help, and which were not tried.
    pub notes: Vec<String>,
    /// `advice`, in sentences.
    pub help: Vec<String>,
    pub advice: Vec<Advice>,
    pub untried: Vec<String>,
}

/// Flags under which the call was found to be cheaper.
#[derive(Serialize)]
pub struct Advice {
    pub flags: String,
    pub kind: Kind,
    /// The modules that were compiled, unless all were.
    pub modules: Option<Vec<String>>,
    /// Their machine code with those flags, and without.
    pub code_bytes: u64,
    pub code_bytes_now: u64,
}

#[derive(Serialize)]
pub struct Copy {
    pub symbol: String,
    #[serde(rename = "in")]
    pub module: String,
    pub kind: Kind,
    /// Whether it is in the executable.
    pub kept: bool,
    pub title: String,
    pub notes: Vec<String>,
    pub targets: Vec<Target>,
    pub more_targets: usize,
    pub unknown: Option<Unknown>,
}

#[derive(Serialize)]
pub struct Target {
    pub function: String,
    pub at: Option<String>,
    pub title: String,
    pub inlined: bool,
    pub outcome: String,
    /// Why the target was not specialised for this call.
    pub note: Option<String>,
    pub path: Vec<Line>,
}

#[derive(Serialize)]
pub struct Unknown {
    pub cause: String,
    /// How the cell or the function of the cause gets out of the analysis's sight.
    pub escape: Vec<Line>,
    /// How the unknown value gets to the call.
    pub path: Vec<Line>,
    /// Says so if no change to the source would help.
    pub change: Option<String>,
}

#[derive(Serialize)]
pub struct Line {
    pub at: Option<String>,
    pub text: String,
}
