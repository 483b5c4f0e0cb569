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
  (* The caller sets each element before any read. The sample, unlike a dummy, lets an array of reals stay unboxed. *)
  val make : int * 'a elem -> 'a sequence
  (* The source and its start, the target and its start, and the count. The ranges are valid and may overlap. *)
  val copy : 'a sequence * int * 'a sequence * int * int -> unit
end

(* An array and its kind of vector, which are laid out alike. *)
signature ARRAY_STORAGE =
sig
  structure A : STORAGE
  structure V : STORAGE where type 'a elem = 'a A.elem
  (* A cast, only for `A.copy`. *)
  val asArray : 'a V.sequence -> 'a A.sequence
end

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

  val copyAll = _prim "copy_elements" : 'a sequence * int * 'a sequence * int * int -> bool

  (* The loops take what is too short to repay a call, and sequences that are laid out differently. They also show the
     analysis where the elements flow. *)
  fun copy (source, from, target, to, count) =
    let
      fun up i = if i < count then (set (target, to + i, sub (source, from + i)); up (i + 1)) else ()
      fun down i = if i >= 0 then (set (target, to + i, sub (source, from + i)); down (i - 1)) else ()
    in
      if count > 8 andalso copyAll (source, from, target, to, count) then ()
      else if to <= from then up 0
      else down (count - 1)
    end
end

structure VectorStorage = PolymorphicStorage
  (type 'a sequence = 'a vector
   val empty = _prim "vector_empty" : unit -> 'a vector
   val make = _prim "vector_make" : int * 'a -> 'a vector)

structure ArrayStorage = PolymorphicStorage
  (type 'a sequence = 'a array
   val empty = _prim "array_empty" : unit -> 'a array
   val make = _prim "array_make" : int * 'a -> 'a array)

structure PolymorphicArrays : ARRAY_STORAGE =
struct
  structure A = ArrayStorage
  structure V = VectorStorage
  val asArray = _prim "identity" : 'a vector -> 'a array
end
