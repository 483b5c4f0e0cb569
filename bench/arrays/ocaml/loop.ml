(* Counting loops. *)

let rec fold (from : int) below acc step = if from < below then fold (from + 1) below (step acc from) step else acc
