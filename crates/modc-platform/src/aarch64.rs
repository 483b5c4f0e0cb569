//! What is particular to Linux on aarch64.

crate::row::rows! {
    headers ""

    constants {
        // No header has this one.
        "IS_AARCH64" 1,
        "FE_TONEAREST" 0, "FE_UPWARD" 0x400000, "FE_DOWNWARD" 0x800000, "FE_TOWARDZERO" 0xc00000,
    }

    types {
        "struct stat" Bytes(128) {
            "st_dev" 0 Unsigned(8), "st_ino" 8 Unsigned(8), "st_mode" 16 Unsigned(4), "st_nlink" 20 Unsigned(4),
            "st_uid" 24 Unsigned(4), "st_gid" 28 Unsigned(4), "st_size" 48 Signed(8),
            "st_atim.tv_sec" 72 Signed(8), "st_atim.tv_nsec" 80 Signed(8),
            "st_mtim.tv_sec" 88 Signed(8), "st_mtim.tv_nsec" 96 Signed(8),
            "st_ctim.tv_sec" 104 Signed(8), "st_ctim.tv_nsec" 112 Signed(8),
        },
    }
}
