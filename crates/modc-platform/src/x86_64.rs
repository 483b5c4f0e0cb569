//! What is particular to Linux on x86-64.

crate::row::rows! {
    headers ""

    constants {
        // No header has this one.
        "IS_AARCH64" 0,
        "FE_TONEAREST" 0, "FE_DOWNWARD" 0x400, "FE_UPWARD" 0x800, "FE_TOWARDZERO" 0xc00,
    }

    types {
        "struct stat" Bytes(144) {
            "st_dev" 0 Unsigned(8), "st_ino" 8 Unsigned(8), "st_nlink" 16 Unsigned(8), "st_mode" 24 Unsigned(4),
            "st_uid" 28 Unsigned(4), "st_gid" 32 Unsigned(4), "st_size" 48 Signed(8),
            "st_atim.tv_sec" 72 Signed(8), "st_atim.tv_nsec" 80 Signed(8),
            "st_mtim.tv_sec" 88 Signed(8), "st_mtim.tv_nsec" 96 Signed(8),
            "st_ctim.tv_sec" 104 Signed(8), "st_ctim.tv_nsec" 112 Signed(8),
        },
    }
}
