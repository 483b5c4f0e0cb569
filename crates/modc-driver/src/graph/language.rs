//! The languages whose files import each other.

use std::hash::Hash;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::core_text::CoreText;
use crate::{Frontend, files};

/// Who lowers a module that is not a project's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Language {
    /// The driver's own [`Frontend`].
    #[default]
    Source,
    Core,
    /// The module is a [`Border`](crate::project::Border) of a project. Like Core, it has its members for an interface.
    Border,
}

impl Language {
    pub fn of(file: &Path) -> Language {
        if files::has_extension(file, &[modc_text::EXTENSION]) { Language::Core } else { Language::Source }
    }

    pub fn frontend(self, of_source: &dyn Frontend) -> &dyn Frontend {
        match self {
            Language::Source => of_source,
            Language::Core | Language::Border => &CoreText,
        }
    }
}
