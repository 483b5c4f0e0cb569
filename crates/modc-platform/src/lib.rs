//! The constants and layouts of the C library on each target. The Basis Library and the interpreter know them from
//! here alone.
//!
//! Each row is named as C spells it, and `tests/headers.rs` has the target's C compiler confirm it. To use more of the
//! C library, add rows to `linux.rs`; to add a target, give it a file with the rows in which it differs.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

mod aarch64;
mod linux;
mod row;
mod x86_64;

use serde::{Deserialize, Serialize};

use row::Rows;
pub use row::{Field, Layout, Shape};

/// A processor with a system and its C library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Platform {
    X86_64Linux,
    Aarch64Linux,
}

impl Default for Platform {
    fn default() -> Platform {
        Platform::HOST
    }
}

impl Platform {
    pub const ALL: [Platform; 2] = [Platform::X86_64Linux, Platform::Aarch64Linux];

    /// The one that this compiler runs on.
    pub const HOST: Platform =
        if cfg!(target_arch = "aarch64") { Platform::Aarch64Linux } else { Platform::X86_64Linux };

    /// As the name of its C compiler begins.
    pub fn name(self) -> &'static str {
        match self {
            Platform::X86_64Linux => "x86_64-linux-gnu",
            Platform::Aarch64Linux => "aarch64-linux-gnu",
        }
    }

    /// As Rust, GNU's tools and qemu name its processor.
    pub fn processor(self) -> &'static str {
        match self {
            Platform::X86_64Linux => "x86_64",
            Platform::Aarch64Linux => "aarch64",
        }
    }

    /// The usual name of the C compiler that builds for it on this machine.
    pub fn c_compiler(self) -> String {
        if self == Platform::HOST { "cc".to_owned() } else { format!("{}-gcc", self.name()) }
    }

    fn rows(self) -> impl Iterator<Item = &'static Rows> {
        match self {
            Platform::X86_64Linux => [&linux::ROWS, &x86_64::ROWS].into_iter(),
            Platform::Aarch64Linux => [&linux::ROWS, &aarch64::ROWS].into_iter(),
        }
    }

    /// The C headers that declare all of its rows.
    pub fn headers(self) -> impl Iterator<Item = &'static str> {
        self.rows().flat_map(|rows| rows.headers.split_whitespace())
    }

    pub fn constants(self) -> impl Iterator<Item = (&'static str, i64)> {
        self.rows().flat_map(|rows| rows.constants).copied()
    }

    pub fn layouts(self) -> impl Iterator<Item = &'static Layout> {
        self.rows().flat_map(|rows| rows.layouts)
    }

    /// The value of a C expression, such as `EINTR`.
    pub fn constant(self, name: &str) -> Option<i64> {
        self.constants().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    /// A C type, such as `mode_t` or `struct stat`.
    pub fn layout(self, name: &str) -> Option<&'static Layout> {
        self.layouts().find(|layout| layout.name == name)
    }

    /// A member, such as `struct stat.st_mtim.tv_sec`. The name of a type alone stands for all of it.
    pub fn field(self, path: &str) -> Option<Field> {
        match path.split_once('.') {
            Some((ty, member)) => self.layout(ty)?.fields.iter().find(|field| field.name == member).copied(),
            None => self.layout(path).map(|layout| Field { name: "", offset: 0, shape: layout.shape }),
        }
    }
}
