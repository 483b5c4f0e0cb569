//! What the annotations of an ML Basis file change in the language.

use modc_platform::Platform;
use serde::{Deserialize, Serialize};

use crate::lexer;

/// What to make of something doubtful.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Verdict {
    Ignore,
    Warn,
    Error,
}

/// What to make of the faults of one kind of match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct MatchChecks {
    pub nonexhaustive: Verdict,
    /// Whether it counts as exhaustive if it misses nothing but other exceptions.
    pub may_miss_exceptions: bool,
    pub redundant: Verdict,
}

/// What is reported in a program that is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Checks {
    /// For `val`.
    pub bindings: MatchChecks,
    /// For `fn`, `fun` and `case`.
    pub matches: MatchChecks,
    pub handlers: MatchChecks,
    pub sequence_non_unit: Verdict,
    pub valrec_constr: Verdict,
    pub warn_unused: bool,
}

impl Default for Checks {
    fn default() -> Checks {
        let usual = MatchChecks { nonexhaustive: Verdict::Warn, may_miss_exceptions: false, redundant: Verdict::Warn };
        Checks {
            bindings: usual,
            matches: usual,
            handlers: MatchChecks { nonexhaustive: Verdict::Ignore, may_miss_exceptions: true, ..usual },
            sequence_non_unit: Verdict::Ignore,
            valrec_constr: Verdict::Warn,
            warn_unused: false,
        }
    }
}

/// The phrase at whose end overloading and flexible records are settled, from the smallest to the largest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum ResolveScope {
    /// Any declaration.
    Dec,
    /// A run of core declarations.
    #[default]
    Strdec,
    /// A run of core and structure declarations at the top level.
    Topdec,
    /// The file.
    Program,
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
    pub vector_exps: bool,
    pub vector_pats: bool,
    /// `_import` and its kin.
    pub ffi: bool,
    /// `_overload`.
    pub overload: bool,
    /// Either lets `true`, `false`, `nil`, `::`, `ref`, `=` and `it` be bound like other names.
    pub redefine_special_ids: bool,
    pub specify_special_ids: bool,
    /// The file is one of the Basis Library's.
    pub is_library: bool,
    /// `_prim`, `_import` and the built-in types. Only the Basis Library and the REPL's prelude have this.
    pub primitives: bool,
    /// `_export Structure`. Only the file that a build writes for an import of Standard ML has this.
    pub exports_structure: bool,
    /// What answers `_const`, `_size`, `_field` and `_type`.
    pub platform: Option<Platform>,
    pub default_types: crate::DefaultTypes,
    /// Each call and each `raise` notes its place, for `MLton.Exn.history`.
    pub exception_history: bool,
    pub resolve_scope: ResolveScope,
    pub checks: Checks,
}

impl Dialect {
    pub(crate) fn may_bind_special_ids(self) -> bool {
        self.primitives || self.redefine_special_ids || self.specify_special_ids
    }
}

impl From<Dialect> for lexer::Options {
    fn from(Dialect { line_comments, extended_num_consts, extended_text_consts, platform, .. }: Dialect) -> Self {
        lexer::Options { line_comments, extended_num_consts, extended_text_consts, asks_platform: platform.is_some() }
    }
}
