(* The runtime's buffer for standard output, which `print` and TextIO.stdOut share. SystemCall empties it before each
   call, and the runtime at the end. *)

structure StandardOutput =
struct
  val write = _prim "print" : string -> unit
  val write1 = _prim "print_byte" : char -> unit
  val flush = _prim "flush" : unit -> unit

  (* What `print` must do instead, once TextIO.stdOut no longer leads here. *)
  val detour : (string -> unit) option ref = ref NONE
end
