//! What the annotations of an ML Basis file change in the language.

use modc_platform::Platform;
use serde::{Deserialize, Serialize};

/// What to make of something doubtful.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Verdict {
    Ignore,
    #[default]
    Warn,
    Error,
}

/// The default is Standard ML '97. Each field is named after MLton's annotation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Dialect {
    pub do_decls: bool,
    /// `0b101`, `0wb101` and `1_000`.
    pub extended_num_consts: bool,
    /// `\Uxxxxxxxx` in strings.
    pub extended_text_consts: bool,
    pub line_comments: bool,
    pub opt_bar: bool,
    pub opt_semicolon: bool,
    pub or_pats: bool,
    pub record_pun_exps: bool,
    pub sig_withtype: bool,
    /// `_prim`, `_import` and the built-in types. Only the Basis Library has this and the next.
    pub primitives: bool,
    /// What answers `_const`, `_size`, `_field` and `_type`.
    pub platform: Option<Platform>,
    pub nonexhaustive_match: Verdict,
    pub nonexhaustive_bind: Verdict,
    pub redundant_match: Verdict,
    /// `None` is MLton's default, which ignores it.
    pub sequence_non_unit: Option<Verdict>,
}
