(* What `MLton` means where a program names the structure itself. *)

structure MLton' : MLTON =
struct
  open MLton

  structure Array = MLton'Array
  structure BinIO = MLton'BinIO
  structure CharArray = MLton'CharArray
  structure CharVector = MLton'CharVector
  structure Cont = MLton'Cont
  structure Exn = MLton'Exn
  structure Finalizable = MLton'Finalizable
  structure GC = MLton'GC
  structure IntInf = MLton'IntInf
  structure Itimer = MLton'Itimer
  structure LargeReal = MLton'LargeReal
  structure LargeWord = MLton'LargeWord
  structure Platform = MLton'Platform
  structure Pointer = MLton'Pointer
  structure ProcEnv = MLton'ProcEnv
  structure Process = MLton'Process
  structure Profile = MLton'Profile
  structure Random = MLton'Random
  structure Real = MLton'Real
  structure Real32 = MLton'Real32
  structure Real64 = MLton'Real64
  structure Rlimit = MLton'Rlimit
  structure Rusage = MLton'Rusage
  structure Signal = MLton'Signal
  structure Syslog = MLton'Syslog
  structure TextIO = MLton'TextIO
  structure Thread = MLton'Thread
  structure Vector = MLton'Vector
  structure Weak = MLton'Weak
  structure Word = MLton'Word
  structure Word8 = MLton'Word8
  structure Word16 = MLton'Word16
  structure Word32 = MLton'Word32
  structure Word64 = MLton'Word64
  structure Word8Array = MLton'Word8Array
  structure Word8Vector = MLton'Word8Vector
  structure World = MLton'World
end
