(* An event bus: one table of handlers for the whole program, to which any module may add. *)

type event = { item : int; amount : int }

let table : (int * (event -> unit)) list array = Array.make 16 []
let next_id = ref 0

(* Gives an id by which to unsubscribe. *)
let subscribe topic handler =
  incr next_id;
  table.(topic) <- (!next_id, handler) :: table.(topic);
  !next_id

let unsubscribe topic (id : int) = table.(topic) <- List.filter (fun (other, _) -> other <> id) table.(topic)

let publish topic event = List.iter (fun (_, handler) -> handler event) table.(topic)
