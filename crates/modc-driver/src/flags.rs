//! The choices that change the generated code.

use std::fmt;
use std::str::FromStr;

use modc_cfa::{Analysis, Variance};
use modc_codegen::Target;
use modc_ir::Control;
use serde::{Deserialize, Serialize};

/// How much of the program an analysis sees. Parses from, and displays as, a value of `--scope`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Scope {
    Module,
    #[default]
    Imports,
    Program,
    Merged,
}

impl Scope {
    /// How the whole program is analysed; `None` if its modules are analysed one by one.
    pub fn whole_program(self) -> Option<Variance> {
        match self {
            Scope::Module | Scope::Imports => None,
            Scope::Program => Some(Variance::PerModule),
            Scope::Merged => Some(Variance::Merged),
        }
    }
}

impl FromStr for Scope {
    type Err = String;

    fn from_str(text: &str) -> Result<Scope, String> {
        [Scope::Module, Scope::Imports, Scope::Program, Scope::Merged]
            .into_iter()
            .find(|scope| scope.to_string() == text)
            .ok_or_else(|| format!("`{text}` is no scope; choose module, imports, program or merged"))
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Scope::Module => "module",
            Scope::Imports => "imports",
            Scope::Program => "program",
            Scope::Merged => "merged",
        })
    }
}

/// The choices that change the generated code. All objects of one executable agree on them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Flags {
    pub analysis: Analysis,
    pub scope: Scope,
    pub count_calls: bool,
    /// What the code is to be ready for, beyond what a project is found to use.
    pub control: Control,
    pub target: Target,
}

impl Flags {
    /// The name of the cache folder for code made with these flags.
    pub(crate) fn folder(self) -> String {
        let counted = if self.count_calls { "-counted" } else { "" };
        let target = if self.target == Target::default() { String::new() } else { format!("-{}", self.target) };
        let control = if self.control == Control::NONE { String::new() } else { format!("-{}", self.control) };
        format!("{}-{}{counted}{control}{target}", self.analysis, self.scope).replace([':', ','], "")
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = if self.count_calls { " --count-calls" } else { "" };
        write!(f, "--cfa {} --scope {}{counted}", self.analysis, self.scope)?;
        if self.control != Control::NONE {
            write!(f, " --control {}", self.control)?;
        }
        if self.target == Target::default() { Ok(()) } else { write!(f, " --target {}", self.target) }
    }
}
