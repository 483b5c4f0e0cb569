(* Backtracking with two continuations: [yes] takes an answer and a way to retry, [no] gives up. *)

let return value yes no = yes value no
let fail _ no = no ()
let bind m f yes no = m (fun value retry -> f value yes retry) no
let guard condition = if condition then return () else fail

let rec between (from : int) below yes no =
  if from >= below then no () else yes from (fun () -> between (from + 1) below yes no)

let count m =
  let found = ref 0 in
  m (fun _ retry -> incr found; retry ()) (fun () -> !found)
