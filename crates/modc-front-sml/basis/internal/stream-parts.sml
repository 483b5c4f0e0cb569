(* What streams are built from. *)

signature STREAM_PARTS =
sig
  structure PrimIO : PRIM_IO
  structure Vector : MONO_VECTOR
  structure VectorSlice : MONO_VECTOR_SLICE
  structure Array : MONO_ARRAY
  structure ArraySlice : MONO_ARRAY_SLICE
  sharing type PrimIO.elem = Vector.elem = VectorSlice.elem = Array.elem = ArraySlice.elem
  sharing type PrimIO.vector = Vector.vector = VectorSlice.vector = Array.vector = ArraySlice.vector
  sharing type PrimIO.vector_slice = VectorSlice.slice = ArraySlice.vector_slice
  sharing type PrimIO.array = Array.array = ArraySlice.array
  sharing type PrimIO.array_slice = ArraySlice.slice
  val someElem : PrimIO.elem
end

structure StreamErrors =
struct
  fun fail (name : string, function : string, cause : exn) : 'a =
    raise IO.Io {name = name, function = function, cause = cause}

  fun attempt (name : string, function : string, action : unit -> 'a) : 'a =
    action () handle cause => fail (name, function, cause)

  fun required (operation : 'a option, lack : exn) : 'a =
    case operation of SOME operation => operation | NONE => raise lack
end
