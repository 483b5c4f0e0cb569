//! The flags of `modc explain`.

use std::path::PathBuf;

use clap::Args;
use modc_driver::{Driver, Result};
use modc_render::explain::{At, ExplainRequest};

use crate::shared_flags::Format;

#[derive(Args)]
pub struct Explain {
    /// The main module, or an ML Basis file
    pub file: PathBuf,
    /// The call, in any module of the program; without a column, every call on the line
    #[arg(long, value_name = "PATH:LINE[:COL]")]
    at: At,
    /// Show every copy and target, and the copies that are not in the executable
    #[arg(long)]
    all: bool,
    /// Try the other flags on the whole program, however long that takes
    #[arg(long = "try")]
    tries_all: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Explain {
    pub fn run(&self, driver: &Driver<'_>) -> Result<String> {
        let (at, is_json) = (self.at.clone(), self.format == Format::Json);
        ExplainRequest { at, all: self.all, tries_all: self.tries_all, is_json }.answer(driver, &self.file)
    }
}
