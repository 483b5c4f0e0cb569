structure Tools = _import "Tools" :
sig
  datatype tree = Leaf | Node of tree * int * tree
  exception Missing of string
  val origin : {x : real, y : real}
  val map : ('a -> 'b) -> 'a list -> 'b list
  val insert : int -> tree -> tree
  structure Table :
  sig
    type t
    val empty : t
    val add : string * real -> t -> t
    val find : string -> t -> real
  end
  val stash : 'a -> 'a
  val wrong : int -> int
  val count : unit -> int
end
structure Halves = _import "Halves" : sig val halve : real -> real * real end

fun say text = print (text ^ "\n")
fun attempt f = say (f () handle Tools.Missing key => "missing " ^ key | e => exnMessage e)
fun items Tools.Leaf = []
  | items (Tools.Node (left, item, right)) = items left @ item :: items right

val () = say (Real.toString (#x Tools.origin + #y Tools.origin))
val () = say (String.concatWith " " (Tools.map Int.toString (items (foldl (fn (n, t) => Tools.insert n t) Tools.Leaf [2, 3, 1]))))
val () = say (Real.toString (Array.foldl (fn ((a, b), sum) => a + b + sum) 0.0 (Array.fromList (Tools.map Halves.halve [1.0, 3.0]))))
val table = Tools.Table.add ("e", 2.5) Tools.Table.empty
val () = attempt (fn () => Real.toString (Tools.Table.find "e" table))
val () = attempt (fn () => Real.toString (Tools.Table.find "pi" table))
val () = attempt (fn () => Int.toString (Tools.wrong 1))
val () = attempt (fn () => Int.toString (Tools.stash 7))
(* The integer from the call before must not come back as a string. *)
val () = attempt (fn () => Tools.stash "text")
val () = attempt (fn () => hd (Tools.map (fn _ => raise Domain) [1]))
(* Both languages reach one instance of `Numbers`. *)
val () = say (Int.toString (Numbers.next () + 10 * Tools.count ()))
