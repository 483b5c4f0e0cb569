(* As in MLton when profiling is off: there are no counts to keep or to write. *)

structure MLton'Profile :> MLTON_PROFILE =
struct
  structure Data =
  struct
    type t = unit ref
    fun equals (a : t, b : t) : bool = a = b
    fun malloc () : t = ref ()
    fun free (_ : t) : unit = ()
    fun write (_ : t, _ : string) : unit = ()
  end

  val isOn = false
  fun withData (_ : Data.t, f : unit -> 'a) : 'a = f ()
end
