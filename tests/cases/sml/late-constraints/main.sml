(* A specification sees the equality that earlier sharing gave, however long the chain. *)
signature EQ = sig eqtype t end
functor Chain (
  type a type b type c eqtype d
  sharing type a = b sharing type b = c sharing type c = d
  structure E : EQ where type t = a
  datatype box = Box of b
  val box : c -> box
  val x : a) =
struct val same = box x = Box x end
structure C = Chain (
  type a = int type b = int type c = int type d = int
  structure E = struct type t = int end
  datatype box = Box of int
  val box = Box
  val x = 1)
val () = print (Bool.toString C.same ^ "\n")

(* Each `where type` sees what the earlier ones made of the signature. *)
signature WRAPPED = sig type 'a t type v type u = v t val v : v end
structure W :> WRAPPED where type 'a t = 'a where type u = int =
  struct type 'a t = 'a type v = int type u = int val v = 41 end
val () = print (Int.toString (W.v + 1) ^ "\n")
