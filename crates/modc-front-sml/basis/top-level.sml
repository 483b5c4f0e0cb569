(* The part of the top level that needs no structure. Other names stand beside the structures that they come from. *)

infix 7 * / div mod
infix 6 + - ^
infixr 5 :: @
(*@ bare *)
infix 4 =
infix 4 <> > >= < <=
infix 3 := o
infix 0 before

datatype order = LESS | EQUAL | GREATER

exception Chr
exception Domain
exception Empty
exception Fail of string
exception Option
exception Size
exception Span

val not = _prim "not" : bool -> bool
val ! = _prim "ref_get" : 'a ref -> 'a
val op := = _prim "ref_set" : 'a ref * 'a -> unit
fun op o (f : 'b -> 'c, g : 'a -> 'b) : 'a -> 'c = fn x => f (g x)
fun op before (x : 'a, ()) : 'a = x
fun ignore (_ : 'a) : unit = ()
