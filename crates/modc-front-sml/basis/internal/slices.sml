(* Slices of vectors and arrays over any STORAGE. A slice is a sequence, a start and a length. *)

(* What both have. *)
functor Slices (S : STORAGE) =
struct
  type 'a slice = 'a S.sequence * int * int

  (* Without a check of the index, for the loops. *)
  structure Unchecked =
  struct
    type 'a sequence = 'a slice
    type 'a elem = 'a S.elem
    fun length ((_, _, count) : 'a slice) : int = count
    fun sub ((s, start, _) : 'a slice, i : int) : 'a elem = S.sub (s, start + i)
    fun set ((s, start, _) : 'a slice, i : int, x : 'a elem) : unit = S.set (s, start + i, x)
  end

  val length = Unchecked.length
  fun isEmpty (slice : 'a slice) : bool = length slice = 0
  fun base (slice : 'a slice) : 'a S.sequence * int * int = slice
  fun full (s : 'a S.sequence) : 'a slice = (s, 0, S.length s)

  fun sub (slice : 'a slice, i : int) : 'a S.elem =
    if Bounds.below (i, length slice) then Unchecked.sub (slice, i) else raise Subscript

  fun slice (s : 'a S.sequence, start : int, count : int option) : 'a slice =
    (s, start, Bounds.sliceLength (S.length s, start, count))

  fun subslice ((s, offset, available) : 'a slice, start : int, count : int option) : 'a slice =
    let val count = Bounds.sliceLength (available, start, count) in (s, offset + start, count) end

  fun getItem ((s, start, count) : 'a slice) : ('a S.elem * 'a slice) option =
    if count = 0 then NONE else SOME (S.sub (s, start), (s, start + 1, count - 1))

  structure Loops = Traversals (Unchecked)
  open Loops
end

functor VectorSlices (V : STORAGE) =
struct
  structure Common = Slices (V)
  structure Maps = Mapping (structure S = Common.Unchecked structure V = V)
  structure Joins = Concatenation (structure V = V type 'a part = 'a Common.slice val base = Common.base)
  open Common Maps Joins

  fun vector ((v, start, count) : 'a Common.slice) : 'a V.sequence =
    if count = V.length v then v
    else if count = 0 then V.empty ()
    else let val part = V.make (count, V.sub (v, start)) in V.copy (v, start, part, 0, count); part end
end

functor ArraySlices
  (structure S : ARRAY_STORAGE
   type 'a vector_slice
   val vectorBase : 'a vector_slice -> 'a S.V.sequence * int * int) =
struct
  structure Common = Slices (S.A)
  structure Modifiers = Modifying (structure S = Common.Unchecked val set = Common.Unchecked.set)
  structure Copy = Copying (S)
  open Common Modifiers

  fun update (slice : 'a Common.slice, i : int, x : 'a S.A.elem) : unit =
    if Bounds.below (i, Common.length slice) then Common.Unchecked.set (slice, i, x) else raise Subscript

  val vector = Copy.toVector

  fun copy {src = (a, start, count) : 'a Common.slice, dst : 'a S.A.sequence, di : int} : unit =
    Copy.toArray (a, start, count, dst, di)

  fun copyVec {src : 'a vector_slice, dst : 'a S.A.sequence, di : int} : unit =
    let val (v, start, count) = vectorBase src in Copy.toArray (S.asArray v, start, count, dst, di) end
end
