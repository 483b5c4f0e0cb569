(* Vectors and arrays over any STORAGE. *)

(* What both have. *)
functor Sequences (S : STORAGE) =
struct
  val maxLen = Bounds.maxLength
  val length = S.length
  val sub = S.sub

  fun fromList ([] : 'a S.elem list) : 'a S.sequence = S.empty ()
    | fromList (xs as sample :: _) =
        let
          fun count ([], n) = n
            | count (_ :: rest, n) = count (rest, n + 1)
          val s = S.make (count (xs, 0), sample)
          fun fill ([], _) = s
            | fill (x :: rest, i) = (S.set (s, i, x); fill (rest, i + 1))
        in
          fill (xs, 0)
        end

  fun tabulate (n : int, f : int -> 'a S.elem) : 'a S.sequence =
    if (Bounds.checkLength n; n = 0) then S.empty ()
    else
      let
        val first = f 0
        val s = S.make (n, first)
        (* This test is the one that `set` would make. *)
        fun loop i = if i < S.length s then (S.set (s, i, f i); loop (i + 1)) else s
      in
        S.set (s, 0, first);
        loop 1
      end

  structure Loops = Traversals (S)
  open Loops
end

(* Joins parts of vectors. `base` gives a part's vector, start and length. *)
functor Concatenation (structure V : STORAGE type 'a part val base : 'a part -> 'a V.sequence * int * int) =
struct
  fun concat ([] : 'a part list) : 'a V.sequence = V.empty ()
    | concat (parts as first :: others) =
        let
          fun measure ([], total) = total
            | measure (part :: rest, total) = let val (_, _, n) = base part in measure (rest, total + n) end
          fun fill (target, [], _) = target
            | fill (target, part :: rest, i) =
                let val (v, start, n) = base part in V.copy (v, start, target, i, n); fill (target, rest, i + n) end
          val (v, start, n) = base first
        in
          if n = 0 then concat others
          else
            let val total = measure (parts, 0)
            in Bounds.checkLength total; fill (V.make (total, V.sub (v, start)), parts, 0) end
        end
end

functor Vectors (V : STORAGE) =
struct
  structure Common = Sequences (V)
  structure Maps = Mapping (structure S = V structure V = V)
  structure Joins = Concatenation (structure V = V type 'a part = 'a V.sequence fun base v = (v, 0, V.length v))
  open Common Maps Joins

  fun update (v : 'a V.sequence, i : int, x : 'a V.elem) : 'a V.sequence =
    if Bounds.below (i, V.length v) then
      let val updated = V.make (V.length v, x)
      in V.copy (v, 0, updated, 0, V.length v); V.set (updated, i, x); updated end
    else raise Subscript
end

(* Copies parts of arrays. *)
functor Copying (S : ARRAY_STORAGE) =
struct
  fun toVector (a : 'a S.A.sequence, start : int, count : int) : 'a S.V.sequence =
    if count = 0 then S.V.empty ()
    else let val v = S.V.make (count, S.A.sub (a, start)) in S.A.copy (a, start, S.asArray v, 0, count); v end

  fun toArray (source : 'a S.A.sequence, start : int, count : int, target : 'a S.A.sequence, at : int) : unit =
    (Bounds.checkRange (S.A.length target, at, count); S.A.copy (source, start, target, at, count))
end

functor Arrays (S : ARRAY_STORAGE) =
struct
  structure Common = Sequences (S.A)
  structure Modifiers = Modifying (val set = S.A.set structure S = S.A)
  structure Copy = Copying (S)
  open Common Modifiers

  val update = S.A.set

  fun vector (a : 'a S.A.sequence) : 'a S.V.sequence = Copy.toVector (a, 0, S.A.length a)

  fun copy {src : 'a S.A.sequence, dst : 'a S.A.sequence, di : int} : unit =
    Copy.toArray (src, 0, S.A.length src, dst, di)

  fun copyVec {src : 'a S.V.sequence, dst : 'a S.A.sequence, di : int} : unit =
    Copy.toArray (S.asArray src, 0, S.V.length src, dst, di)
end
