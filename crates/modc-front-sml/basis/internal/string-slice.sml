(* CharVectorSlice, with the way to make a slice that Substring needs. *)

structure StringSlice :>
sig
  include MONO_VECTOR_SLICE where type elem = char where type vector = string
  (* The start and the length must be valid. *)
  val unchecked : string * int * int -> slice
end =
struct
  structure Generic = VectorSlices (StringStorage)
  open Generic
  type elem = char
  type vector = string
  type slice = unit Generic.slice
  fun unchecked (slice : slice) : slice = slice
end
