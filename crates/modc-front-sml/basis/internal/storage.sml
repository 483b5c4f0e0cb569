(* What the functors for vectors, arrays and slices need of a representation. The types have a parameter so that one
   functor serves Vector and CharVector alike: a monomorphic representation ignores it. *)

signature READABLE =
sig
  type 'a sequence
  type 'a elem
  val length : 'a sequence -> int
  val sub : 'a sequence * int -> 'a elem
end

signature STORAGE =
sig
  include READABLE
  (* A vector may only be written to before it is handed out. *)
  val set : 'a sequence * int * 'a elem -> unit
  val empty : unit -> 'a sequence
  (* The caller sets every element. The sample, unlike a dummy, lets an array of reals stay unboxed. *)
  val make : int * 'a elem -> 'a sequence
  (* The source and its start, the target and its start, and the count. The ranges are valid and may overlap. *)
  val copy : 'a sequence * int * 'a sequence * int * int -> unit
end

(* A word for each element. *)
functor PolymorphicStorage
  (type 'a sequence
   val empty : unit -> 'a sequence
   val make : int * 'a -> 'a sequence) : STORAGE =
struct
  type 'a sequence = 'a sequence
  type 'a elem = 'a

  val length = _prim "array_length" : 'a sequence -> int
  val sub = _prim "array_get" : 'a sequence * int -> 'a
  val set = _prim "array_set" : 'a sequence * int * 'a -> unit
  val empty = empty
  val make = make

  fun copy (source, from, target, to, count) =
    let
      fun up i = if i < count then (set (target, to + i, sub (source, from + i)); up (i + 1)) else ()
      fun down i = if i >= 0 then (set (target, to + i, sub (source, from + i)); down (i - 1)) else ()
    in
      if to <= from then up 0 else down (count - 1)
    end
end

(* A byte for each element. `allocate` gives zeros. *)
functor ByteStorage
  (type t
   type byte
   val allocate : int -> t
   val sub : t * int -> byte) : STORAGE =
struct
  type 'a sequence = t
  type 'a elem = byte

  val length = _prim "string_length" : t -> int
  val sub = sub
  val set = _prim "bytes_set" : t * int * byte -> unit
  fun empty () = allocate 0
  fun make (length, _) = allocate length
  val copy = _prim "bytes_copy" : t * int * t * int * int -> unit
end

structure VectorStorage = PolymorphicStorage
  (type 'a sequence = 'a vector
   val empty = _prim "vector_empty" : unit -> 'a vector
   val make = _prim "vector_make" : int * 'a -> 'a vector)

structure ArrayStorage = PolymorphicStorage
  (type 'a sequence = 'a array
   val empty = _prim "array_empty" : unit -> 'a array
   val make = _prim "array_make" : int * 'a -> 'a array)

structure StringStorage = ByteStorage
  (type t = string
   type byte = char
   val allocate = _prim "string_make" : int -> t
   val sub = _prim "string_get" : t * int -> byte)

structure Word8VectorStorage = ByteStorage
  (type t = Raw.Word8Vector.vector
   type byte = word8
   val allocate = _prim "string_make" : int -> t
   val sub = _prim "string_get" : t * int -> byte)

structure CharArrayStorage = ByteStorage
  (type t = Raw.CharArray.array
   type byte = char
   val allocate = _prim "bytes_make" : int -> t
   val sub = _prim "bytes_get" : t * int -> byte)

structure Word8ArrayStorage = ByteStorage
  (type t = Raw.Word8Array.array
   type byte = word8
   val allocate = _prim "bytes_make" : int -> t
   val sub = _prim "bytes_get" : t * int -> byte)
