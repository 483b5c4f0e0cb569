(* Counting loops that an exception leaves early. *)

exception Found of int

let each from below body = for i = from to below - 1 do body i done

let find from below wanted =
  try each from below (fun i -> if wanted i then raise (Found i)); None
  with Found i -> Some i
