//! A file of a program, as a request sees it.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use modc_driver::{SourceFile, has_extension};
use modc_front_sml::mlb;
use smol_str::SmolStr;

use super::text::Text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Sml,
    Mlb,
    Mod,
}

impl Language {
    pub fn of(path: &Path) -> Language {
        match has_extension(path, &mlb::SOURCE_EXTENSIONS) {
            true => Language::Sml,
            false if has_extension(path, &["mlb"]) => Language::Mlb,
            false => Language::Mod,
        }
    }
}

#[derive(Clone)]
pub struct File {
    pub identity: SmolStr,
    /// As it was checked.
    pub source: Arc<SourceFile>,
    /// As the editor has it.
    pub text: Rc<Text>,
    pub language: Language,
}
