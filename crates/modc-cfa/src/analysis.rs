//! The analyses that a user can choose.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// How precise an analysis is. Parses from, and displays as, a value of `--cfa`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Analysis {
    /// Null-CFA: every function value is unknown.
    None,
    /// A function value may be any function of the same arity.
    Arity,
    /// A function value may be any function of the same type. In untyped code, that is any of the same arity.
    Type,
    /// First-order closure analysis: a function is known only by the name that is bound to it.
    Syntactic,
    /// Unification: values flow both ways along every edge.
    Equality,
    /// 0CFA: one copy of each function for each module that analyses it.
    Zero,
    /// kCFA: the last so many call sites. A closure is told apart by where its variables were bound.
    K(u32),
    /// m-CFA: the top so many frames, with flat environments.
    M(u32),
    /// k*CFA: call strings of any length, in which each site occurs at most so many times.
    KStar(u32),
    /// ∇CFA over the contexts of kCFA: a closure carries its own environment, and integers are widened intervals.
    Nabla(u32),
    /// ∇CFA over the contexts of k*CFA.
    NablaStar(u32),
    /// Polymorphic splitting within a budget: a higher-order function is analysed anew wherever it is named.
    #[default]
    Auto,
    /// `Auto` with so many 64ths of its budgets for sets, splitting and cloning.
    AutoWithin(u32),
}

impl Analysis {
    fn all(depth: u32) -> [Analysis; 13] {
        use Analysis::*;
        let [k, m, k_star, nabla, nabla_star] = [K, M, KStar, Nabla, NablaStar].map(|family| family(depth));
        [None, Arity, Type, Syntactic, Equality, Zero, k, m, k_star, nabla, nabla_star, Auto, AutoWithin(depth)]
    }

    fn name_and_depth(self) -> (&'static str, Option<u32>) {
        match self {
            Analysis::None => ("none", None),
            Analysis::Arity => ("arity", None),
            Analysis::Type => ("type", None),
            Analysis::Syntactic => ("syntactic", None),
            Analysis::Equality => ("equality", None),
            Analysis::Zero => ("0cfa", None),
            Analysis::K(depth) => ("kcfa", Some(depth)),
            Analysis::M(depth) => ("mcfa", Some(depth)),
            Analysis::KStar(depth) => ("kstar", Some(depth)),
            Analysis::Nabla(depth) => ("nabla", Some(depth)),
            Analysis::NablaStar(depth) => ("nabla-star", Some(depth)),
            Analysis::Auto => ("auto", None),
            Analysis::AutoWithin(bound) => ("auto", Some(bound)),
        }
    }

    /// Whether it is `auto`, with any budgets.
    pub(crate) fn splits(self) -> bool {
        matches!(self, Analysis::Auto | Analysis::AutoWithin(_))
    }

    /// What it has of one of the budgets of `auto`.
    pub(crate) fn scale(self, budget: i64) -> i64 {
        if let Analysis::AutoWithin(part) = self { budget * i64::from(part.clamp(1, 64)) / 64 } else { budget }
    }

    pub(crate) fn has_intervals(self) -> bool {
        matches!(self, Analysis::Nabla(_) | Analysis::NablaStar(_))
    }
}

impl FromStr for Analysis {
    type Err = String;

    fn from_str(text: &str) -> Result<Analysis, String> {
        let (name, depth) = text.split_once(':').map_or((text, None), |(name, depth)| (name, Some(depth)));
        let number = depth.and_then(|depth| depth.parse().ok());
        let named = Analysis::all(number.unwrap_or(0)).into_iter().filter(|it| it.name_and_depth().0 == name);
        let found = named.min_by_key(|analysis| analysis.name_and_depth().1.is_some() != depth.is_some());
        match found.map(|analysis| (analysis, analysis.name_and_depth().1)) {
            Some((analysis, None)) if depth.is_none() => Ok(analysis),
            Some((analysis, Some(_))) if number.is_some() => Ok(analysis),
            Some((_, None)) => Err(format!("`{name}` takes no depth")),
            Some((_, Some(_))) => Err(format!("`{name}` needs a depth that is a whole number, as in `{name}:1`")),
            None => {
                let names = Analysis::all(0).map(|analysis| analysis.to_string().replace(":0", ":N"));
                Err(format!("`{text}` is no analysis; choose one of {}", names.join(", ")))
            }
        }
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name_and_depth() {
            (name, None) => f.write_str(name),
            (name, Some(depth)) => write!(f, "{name}:{depth}"),
        }
    }
}

/// How an analysis of a whole program treats its modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Variance {
    /// Each module has its own copy of the functions that it calls: `--scope program`.
    PerModule,
    /// All modules are one text: `--scope merged`.
    Merged,
}
