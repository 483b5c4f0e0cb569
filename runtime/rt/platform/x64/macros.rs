//! The assembly that is written out for each function of Rust that compiled code calls.

/// Exports the Rust function `$name` for compiled code, which expects that it may collect. `processor` must be in
/// scope.
macro_rules! collecting_entry {
    ($name:ident) => {
        const _: () = {
            #[unsafe(naked)]
            #[unsafe(export_name = concat!("modc_rt_", stringify!($name)))]
            unsafe extern "C" fn entry() {
                core::arch::naked_asm!(
                    ".cfi_startproc; push rbp; mov rbp, rsp; .cfi_def_cfa rbp, 16; .cfi_offset rbp, -16",
                    "mov [rip + modc_rt_context + {frame}], rbp; mov [rip + modc_rt_context + {next}], r15",
                    "call {function}",
                    "mov r15, [rip + modc_rt_context + {next}]; pop rbp; ret; .cfi_endproc",
                    frame = const processor::FRAME, next = const processor::NEXT, function = sym $name,
                )
            }
        };
    };
}

/// The body of a function that calls `$function` with its first argument, and preserves every register but `r15`.
macro_rules! preserving {
    ($function:path) => {
        naked_asm!(
            ".cfi_startproc; push rbp; mov rbp, rsp; .cfi_def_cfa rbp, 16; .cfi_offset rbp, -16",
            ".irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11", "push \\r", ".endr",
            "sub rsp, 136",
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15", "movsd [rsp + 8 * \\n], xmm\\n", ".endr",
            "mov [rip + modc_rt_context + {frame}], rbp; mov [rip + modc_rt_context + {next}], r15",
            "call {function}",
            "mov r15, [rip + modc_rt_context + {next}]",
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15", "movsd xmm\\n, [rsp + 8 * \\n]", ".endr",
            "add rsp, 136",
            ".irp r, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax", "pop \\r", ".endr",
            "pop rbp; ret; .cfi_endproc",
            frame = const FRAME, next = const NEXT, function = sym $function,
        )
    };
}
