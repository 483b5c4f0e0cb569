(* Search trees. Adding a member raises, so that the path to it is not copied. *)

type t = Leaf | Node of t * int * t

exception Present

let empty = Leaf

let add x set =
  let rec insert = function
    | Leaf -> Node (Leaf, x, Leaf)
    | Node (left, key, right) ->
      if x < key then Node (insert left, key, right)
      else if x > key then Node (left, key, insert right)
      else raise Present
  in
  try insert set with Present -> set

(* The least member greater than x. Raises Not_found. *)
let rec above x = function
  | Leaf -> raise Not_found
  | Node (left, key, right) -> if key <= x then above x right else ( try above x left with Not_found -> key)
