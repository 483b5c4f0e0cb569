//! The standard library's source.

/// The library module whose names every other module sees.
pub const PRELUDE: &str = "Prelude";

/// The name and the source of each library module. The identity of `List` is `Std.List`.
pub const LIBRARY: &[(&str, &str)] = &[
    (PRELUDE, include_str!("../library/prelude.mod")),
    ("Array", include_str!("../library/array.mod")),
    ("BigInt", include_str!("../library/big_int.mod")),
    ("Char", include_str!("../library/char.mod")),
    ("Float", include_str!("../library/float.mod")),
    ("IO", include_str!("../library/io.mod")),
    ("Int", include_str!("../library/int.mod")),
    ("Int64", include_str!("../library/int64.mod")),
    ("List", include_str!("../library/list.mod")),
    ("Map", include_str!("../library/map.mod")),
    ("Option", include_str!("../library/option.mod")),
    ("Set", include_str!("../library/set.mod")),
    ("String", include_str!("../library/string.mod")),
    ("Sys", include_str!("../library/sys.mod")),
];
