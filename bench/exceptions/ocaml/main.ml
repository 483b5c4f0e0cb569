(* Searches that steer by exceptions, each run SIZE times. *)

let default_size = 200

let problem_size () =
  match List.map int_of_string_opt (List.tl (Array.to_list Sys.argv)) with
  | [] -> default_size
  | [ Some n ] -> n
  | _ -> failwith "usage: main [SIZE]"

let report label numbers =
  print_endline (String.concat " " (label :: List.map string_of_int numbers))

let mix hash n = ((hash * 31) + n) mod 1000000007

let repeat times job = List.fold_left (fun hash i -> mix hash (job i)) 0 (List.init times Fun.id)

(* Rubs out most of a valid board, and solves what is left. *)
let puzzle rng =
  let board =
    Array.init 81 (fun square ->
      let row = square / 9 in
      if Rng.below rng 100 < 36 then (((row * 3) + (row / 3) + square) mod 9) + 1 else 0)
  in
  if Sudoku.solve board then repeat 81 (fun square -> board.(square)) else 0

let successors rng =
  let set = ref Intset.empty in
  let hash = ref 0 in
  Loop.each 0 8000 (fun _ ->
    set := Intset.add (Rng.below rng 2000) !set;
    hash := mix !hash (try Intset.above (Rng.below rng 2100) !set with Not_found -> 0));
  !hash

let payments rng =
  repeat 20 (fun _ ->
    try List.length (Change.pay [ 62; 46; 34; 22; 14 ] (Rng.below rng 700)) with Change.Stuck -> 0)

let () =
  let n = problem_size () in
  let rng = Rng.make 141 in
  report "sudoku" [ repeat n (fun _ -> puzzle rng) ];
  report "successors" [ repeat n (fun _ -> successors rng) ];
  report "payments" [ repeat n (fun _ -> payments rng) ]
