(* Signatures: ascription, include, where type and sharing. *)
fun say ss = print (String.concatWith " " ss ^ "\n")
signature SHOW = sig type t val show : t -> string end
and MAKE = sig val make : int -> string end
signature COUNTER = sig include SHOW val zero : t val next : t -> t end
structure Plain = struct type t = int val zero = 0 fun next n = n + 1 val show = Int.toString val make = show end
structure Clear : COUNTER = Plain
structure Sealed :> COUNTER = Plain
structure Told :> COUNTER where type t = int = Plain
structure Both : sig include SHOW MAKE end = Plain
val () = say [Clear.show (Clear.next 1), Sealed.show (Sealed.next Sealed.zero), Told.show (Told.zero + 5), Both.make 6]
val zero = "kept"
val () = let open Both in say [zero, show 7] end

(* A signature may make a value less general, and a constructor a plain value. *)
structure Narrow : sig
  val id : int -> int
  val pair : 'a -> 'a -> 'a * 'a
  val equal : string list * string list -> bool
  val first : ''a * ''a -> ''a
  val cell : int list ref
  type t
  val Tag : int -> t
  val untag : t -> int
end = struct
  fun id x = x
  fun pair a b = (a, b)
  val equal = op =
  fun first (a, _) = a
  val cell = ref []
  datatype t = Tag of int
  fun untag (Tag n) = n
end
val () = let open Narrow val Tag = untag (Tag (id 8))
         in cell := [Tag]; say [Int.toString (hd (!cell)),
  #2 (pair "a" "b"), Bool.toString (equal (["a"], ["a"])), first ("c", "d")] end

signature TREE = sig
  eqtype key
  type 'a entry = key * 'a
  datatype 'a tree = Leaf | Node of 'a tree * 'a entry * 'a tree
  datatype order = datatype order
  exception Missing of key
  structure Key : SHOW where type t = key
  val root : 'a tree -> 'a
end
structure Tree :> TREE where type key = int = struct
  type key = int
  type 'a entry = int * 'a
  datatype 'a tree = Node of 'a tree * 'a entry * 'a tree | Leaf
  datatype order = datatype order
  exception Missing of int
  structure Key = Plain
  fun root Leaf = raise Missing 9 | root (Node (_, (_, x), _)) = x
end
val sample = Tree.Node (Tree.Leaf, (1, "root"), Tree.Leaf)
val () = say [Tree.root sample, Tree.root Tree.Leaf handle Tree.Missing k => Tree.Key.show k,
              Bool.toString (sample <> Tree.Leaf andalso Tree.LESS = LESS)]

signature PAIR = sig structure A : COUNTER and B : SHOW type ('a, 'b) both end
structure ByType :> sig include PAIR sharing type A.t = B.t end =
  struct structure A = Plain and B = Plain type ('a, 'b) both = unit end
structure ByStructure :> sig structure P : PAIR structure C : COUNTER sharing P.A = C = P.B end =
  struct structure P = ByType structure C = ByType.A end
structure ByWhere :> PAIR where type A.t = Sealed.t and type B.t = Sealed.t where type ('a, 'b) both = 'b * 'a =
  let structure S = Sealed in struct structure A = S structure B = S type ('a, 'b) both = 'b * 'a end end
val () = say [ByType.B.show ByType.A.zero, ByStructure.P.B.show (ByStructure.C.next ByStructure.P.A.zero),
              ByWhere.B.show (ByWhere.A.next Sealed.zero), #1 (("swapped", 1) : (int, string) ByWhere.both)]
structure Twice = Plain : COUNTER :> sig eqtype t val zero : t end
val () = say [Bool.toString (Twice.zero = Twice.zero)]
