//! The flags of `modc watch`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;

use crate::product::Product;

#[derive(Args)]
pub struct Watch {
    /// The main module, or an ML Basis file
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub product: Product,
    /// Only report errors and warnings
    #[arg(long, conflicts_with = "run")]
    pub(super) check: bool,
    /// Stop the program and start it again after each build
    #[arg(long, conflicts_with = "library")]
    pub(super) run: bool,
    /// The program's arguments; put `--` before them if one starts with `-`
    #[arg(value_name = "ARG", requires = "run")]
    pub(super) args: Vec<OsString>,
}
