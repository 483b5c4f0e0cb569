//! What the command line says about ML Basis files.

use std::path::PathBuf;

use super::variables::PathVariables;
use crate::Dialect;

/// What the command line says about ML Basis files.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub variables: PathVariables,
    /// Where to look for a library that `SML_LIB` does not hold.
    pub library_folders: Vec<PathBuf>,
    /// The dialect where no annotation applies.
    pub dialect: Dialect,
    /// The annotations that `ann` cannot change.
    pub(super) disabled: Vec<&'static str>,
    /// Whether an annotation that is not understood goes without a warning, as with MLton's `-warn-ann false`.
    pub ignores_unknown_annotations: bool,
}
