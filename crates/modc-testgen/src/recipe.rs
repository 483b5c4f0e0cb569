//! What is decided about a program before it is generated.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Mod,
    Sml,
    Core,
}

/// A language, and the part of it that a program may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Mod,
    /// `.mod` without cells, arrays or exceptions.
    PureMod,
    /// Standard ML that Poly/ML can run.
    PortableSml,
    /// Standard ML with or-patterns, numbers of every size, and pointers.
    ExtendedSml,
    /// That with continuations and threads, which change how a whole executable is compiled.
    ThreadedSml,
    /// `.mod` and Standard ML that import each other.
    Mixed,
    /// Core text, under a main module in `.mod`.
    Core,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Size {
    Small,
    Medium,
    Large,
}

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub dialect: Dialect,
    pub size: Size,
    /// Whether its last declaration exits, or is open to an uncaught exception.
    pub ends_abruptly: bool,
}

impl Language {
    /// The file to give to `modc build`.
    pub fn main_file(self) -> &'static str {
        match self {
            Language::Mod => "main.mod",
            Language::Sml => "main.mlb",
            Language::Core => "main.core",
        }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Language::Mod => "mod",
            Language::Sml => "sml",
            Language::Core => "core",
        }
    }
}

impl Dialect {
    /// That of the main module.
    pub fn language(self) -> Language {
        match self {
            Dialect::Mod | Dialect::PureMod | Dialect::Mixed | Dialect::Core => Language::Mod,
            Dialect::PortableSml | Dialect::ExtendedSml | Dialect::ThreadedSml => Language::Sml,
        }
    }
}

impl Size {
    /// How many modules come before the main one, not counting the ready-made ones.
    pub(crate) fn modules(self) -> RangeInclusive<u8> {
        match self {
            Size::Small => 1..=1,
            Size::Medium => 1..=2,
            Size::Large => 1..=4,
        }
    }

    /// How many definitions a module has, besides the declarations that use them and print.
    pub(crate) fn definitions(self, is_main: bool) -> RangeInclusive<u8> {
        match self {
            Size::Small if is_main => 0..=1,
            Size::Small => 1..=2,
            Size::Medium => 1..=3,
            Size::Large => 2..=6,
        }
    }
}
