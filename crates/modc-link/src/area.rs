//! The parts of an executable that hold the program.

use serde::{Deserialize, Serialize};

/// A run of bytes to which every object may add.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Area {
    Code,
    /// Static objects that hold no address.
    Constants,
    Frames,
    Pointers,
    Deadlines,
    Shapes,
    Places,
    Origins,
    Counting,
    /// Those that do.
    Statics,
    Slots,
    DebugInfo,
    DebugAbbrev,
    DebugLine,
    DebugRanges,
    DebugFrame,
    Symbols,
    Names,
}

/// Something for each area, at the index `area as usize`.
pub type ByArea<T> = [T; Area::Names as usize + 1];

/// The areas that are loaded, by the section of the shell that has a gap for them. Each starts at a whole word.
pub const LOADED: [(&str, &[Area]); 3] = [
    (".text", &[Area::Code]),
    (
        ".rodata",
        &[
            Area::Constants,
            Area::Frames,
            Area::Pointers,
            Area::Deadlines,
            Area::Shapes,
            Area::Places,
            Area::Origins,
            Area::Counting,
        ],
    ),
    (".data", &[Area::Statics, Area::Slots]),
];

/// The others, by the section that each extends.
pub const UNLOADED: [(&str, Area); 7] = [
    (".debug_info", Area::DebugInfo),
    (".debug_abbrev", Area::DebugAbbrev),
    (".debug_line", Area::DebugLine),
    (".debug_rnglists", Area::DebugRanges),
    (".debug_frame", Area::DebugFrame),
    (".symtab", Area::Symbols),
    (".strtab", Area::Names),
];

/// No piece is aligned to more.
pub const MAX_ALIGNMENT: u64 = 64;

impl Area {
    /// Whether an object's piece of it is kept though nothing refers to that.
    pub fn is_table(self) -> bool {
        matches!(self, Area::Shapes | Area::Places | Area::Counting)
    }

    pub fn is_debug(self) -> bool {
        matches!(self, Area::DebugInfo | Area::DebugAbbrev | Area::DebugLine | Area::DebugRanges | Area::DebugFrame)
    }
}
