functor Named (eqtype t val names : unit -> (t * string) list) =
struct
  fun toString (x : t) : string = #2 (valOf (List.find (fn (known, _) => known = x) (names ())))

  fun fromString (text : string) : t option =
    let val lower = String.map Char.toLower
    in Option.map #1 (List.find (fn (_, name) => lower name = lower text) (names ())) end
end

structure MLton'Platform : MLTON_PLATFORM =
struct
  structure Arch =
  struct
    datatype t =
      Alpha | AMD64 | ARM | ARM64 | HPPA | IA64 | LoongArch64 | m68k
    | MIPS | PowerPC | PowerPC64 | RISCV | S390 | Sparc | Wasm32 | X86

    structure Names = Named
      (type t = t
       fun names () =
         [ (Alpha, "Alpha"), (AMD64, "AMD64"), (ARM, "ARM"), (ARM64, "ARM64"), (HPPA, "HPPA"), (IA64, "IA64")
         , (LoongArch64, "LoongArch64"), (m68k, "m68k"), (MIPS, "MIPS"), (PowerPC, "PowerPC"), (PowerPC64, "PowerPC64")
         , (RISCV, "RISCV"), (S390, "S390"), (Sparc, "Sparc"), (Wasm32, "Wasm32"), (X86, "X86") ])
    open Names
    val host = if _const "IS_AARCH64" = 1 then ARM64 else AMD64
  end

  structure Format =
  struct
    datatype t = Archive | Executable | LibArchive | Library

    structure Names = Named
      (type t = t
       fun names () =
         [(Archive, "Archive"), (Executable, "Executable"), (LibArchive, "LibArchive"), (Library, "Library")])
    open Names
    val host = Executable
  end

  structure OS =
  struct
    datatype t = AIX | Cygwin | Darwin | FreeBSD | Hurd | HPUX | Linux | MinGW | NetBSD | OpenBSD | Solaris | WASI

    structure Names = Named
      (type t = t
       fun names () =
         [ (AIX, "AIX"), (Cygwin, "Cygwin"), (Darwin, "Darwin"), (FreeBSD, "FreeBSD"), (Hurd, "Hurd"), (HPUX, "HPUX")
         , (Linux, "Linux"), (MinGW, "MinGW"), (NetBSD, "NetBSD"), (OpenBSD, "OpenBSD"), (Solaris, "Solaris")
         , (WASI, "WASI") ])
    open Names
    val host = Linux
  end
end
