//! The analyses and scopes under which programs are built.

use std::fmt;

/// One of each kind of `--cfa`. The default comes first, and again with budgets that small programs overspend.
pub const ANALYSES: [&str; 15] = [
    "auto",
    "auto:1",
    "auto:3",
    "0cfa",
    "none",
    "arity",
    "type",
    "syntactic",
    "equality",
    "kcfa:1",
    "kcfa:2",
    "mcfa:1",
    "kstar:1",
    "nabla:1",
    "nabla-star:1",
];

const SCOPES: [&str; 4] = ["imports", "program", "module", "merged"];

/// Displays as its flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting {
    pub cfa: &'static str,
    pub scope: &'static str,
}

impl Setting {
    pub const DEFAULT: Setting = Setting { cfa: "auto", scope: "imports" };

    pub fn all() -> Vec<Setting> {
        ANALYSES.into_iter().flat_map(|cfa| SCOPES.map(|scope| Setting { cfa, scope })).collect()
    }

    pub(crate) fn is_auto(&self) -> bool {
        self.cfa.starts_with("auto")
    }

    /// Every setting, weighted by its use: a third are the default, and a third are `auto` with any budget and scope.
    pub fn rotation() -> Vec<Setting> {
        let (auto, others): (Vec<_>, Vec<_>) = Setting::all().into_iter().partition(Setting::is_auto);
        others.into_iter().zip(auto.iter().cycle()).flat_map(|(other, &auto)| [Setting::DEFAULT, auto, other]).collect()
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--cfa {} --scope {}", self.cfa, self.scope)
    }
}
