(* Suspensions: a cell holds a computation until it is first forced, and its result after that. *)

type 'a state = Pending of (unit -> 'a) | Ready of 'a
type 'a t = 'a state ref

let delay compute = ref (Pending compute)
let ready value = ref (Ready value)

let force cell =
  match !cell with
  | Ready value -> value
  | Pending compute ->
    let value = compute () in
    cell := Ready value;
    value
