//! The functions and variables that a program defines for C.

use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, format_smolstr};

use crate::{CType, is_valid_c_name};

/// What no header could declare, in C or in C++.
const KEYWORDS: &str = "alignas alignof asm auto bool break case catch char class const constexpr continue default \
    delete do double else enum extern false float for goto if inline int long namespace new nullptr operator private \
    protected public register restrict return short signed sizeof static struct switch template this throw true try \
    typedef typeof union unsigned using virtual void volatile while";

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Export {
    pub name: SmolStr,
    /// Whether C code outside the executable or library sees it.
    pub is_public: bool,
    /// `None` for a variable. A [`CType::Buffer`] is a C string here, which the function gets a copy of.
    pub params: Option<Vec<CType>>,
    /// Or a variable's type. Of a [`CType::Buffer`] or [`CType::Elements`], C gets the address of the contents.
    pub result: CType,
}

impl Export {
    pub fn is_valid(&self) -> bool {
        let is_named = is_valid_c_name(&self.name) && !self.name.is_empty();
        is_named
            && self.params.as_ref().map_or(self.result.machine().is_some(), |params| {
                !(self.name.starts_with("modc_") || self.is_keyword())
                    && params.iter().all(|param| matches!(param, CType::Machine(..) | CType::Buffer))
            })
    }

    pub fn is_keyword(&self) -> bool {
        KEYWORDS.split_whitespace().any(|keyword| keyword == self.name)
    }

    /// The variable itself, or the one in which the runtime keeps a function's closure.
    pub fn variable(&self) -> SmolStr {
        if self.params.is_some() { format_smolstr!("modc_export_{}", self.name) } else { self.name.clone() }
    }
}
