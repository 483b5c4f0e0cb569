(* Disjoint sets, with union by size and path compression. *)

type t = { parent : int array; size : int array }

let make n = { parent = Array.init n (fun i -> i); size = Array.make n 1 }

let rec find sets i =
  let parent = sets.parent.(i) in
  if parent = i then i
  else begin
    let root = find sets parent in
    sets.parent.(i) <- root;
    root
  end

(* Tells whether the two were apart. *)
let union sets i j =
  let a = find sets i in
  let b = find sets j in
  let attach small large =
    sets.parent.(small) <- large;
    sets.size.(large) <- sets.size.(small) + sets.size.(large)
  in
  a <> b && ((if sets.size.(a) < sets.size.(b) then attach a b else attach b a); true)
