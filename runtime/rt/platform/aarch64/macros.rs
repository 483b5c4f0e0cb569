//! The assembly that is written out for each function of Rust that compiled code calls.

/// Puts the context's address in `x16`.
macro_rules! find_context {
    () => {
        "adrp x16, modc_rt_context; add x16, x16, :lo12:modc_rt_context"
    };
}

/// Starts a function that has a frame.
macro_rules! push_frame {
    () => {
        ".cfi_startproc; stp x29, x30, [sp, -16]!; mov x29, sp; .cfi_def_cfa x29, 16; .cfi_offset x29, -16; .cfi_offset x30, -8"
    };
}

/// Exports the Rust function `$name` for compiled code, which expects that it may collect. `processor` must be in
/// scope.
macro_rules! collecting_entry {
    ($name:ident) => {
        const _: () = {
            #[unsafe(naked)]
            #[unsafe(export_name = concat!("modc_rt_", stringify!($name)))]
            unsafe extern "C" fn entry() {
                core::arch::naked_asm!(
                    push_frame!(),
                    find_context!(), "str x29, [x16, {frame}]; str x21, [x16, {next}]",
                    "bl {function}",
                    find_context!(), "ldr x21, [x16, {next}]; ldp x29, x30, [sp], 16; ret; .cfi_endproc",
                    frame = const processor::FRAME, next = const processor::NEXT, function = sym $name,
                )
            }
        };
    };
}

/// Stores or loads, by `stp` or `ldp`, the registers that compiled code uses and Rust may change.
macro_rules! each_volatile_pair {
    ($op:literal) => {
        each_volatile_pair!($op: x0 x1 0, x2 x3 16, x4 x5 32, x6 x7 48, x8 x9 64, x10 x11 80, x12 x13 96, x14 x15 112,
            d0 d1 128, d2 d3 144, d4 d5 160, d6 d7 176, d16 d17 192, d18 d19 208, d20 d21 224, d22 d23 240,
            d24 d25 256, d26 d27 272, d28 d29 288, d30 d31 304)
    };
    ($op:literal: $($first:ident $second:ident $offset:literal),*) => {
        concat!($($op, " ", stringify!($first, $second), ", [sp, ", $offset, "];"),*)
    };
}

/// The body of a function that calls `$function` with its first argument, and preserves every register but `x21`.
macro_rules! preserving {
    ($function:path) => {
        naked_asm!(
            push_frame!(), "sub sp, sp, 320", each_volatile_pair!("stp"),
            find_context!(), "str x29, [x16, {frame}]; str x21, [x16, {next}]",
            "bl {function}",
            find_context!(), "ldr x21, [x16, {next}]",
            each_volatile_pair!("ldp"), "mov sp, x29; ldp x29, x30, [sp], 16; ret; .cfi_endproc",
            frame = const FRAME, next = const NEXT, function = sym $function,
        )
    };
}
