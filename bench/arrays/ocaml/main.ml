(* Five array algorithms, each run SIZE times. *)

let default_size = 6

let problem_size () =
  match List.map int_of_string_opt (List.tl (Array.to_list Sys.argv)) with
  | [] -> default_size
  | [ Some n ] -> n
  | _ -> failwith "usage: main [SIZE]"

let report label numbers =
  print_endline (String.concat " " (label :: List.map string_of_int numbers))

let mix hash n = ((hash * 31) + n) mod 1000000007

let repeat times job = Loop.fold 0 times 0 (fun hash i -> mix hash (job i))

let ranks rng =
  let numbers = Array.init 50000 (fun _ -> Rng.below rng 1000000) in
  let less (a : int) b = a < b in
  Sorting.sort less numbers;
  repeat 20000 (fun _ -> Sorting.lower_bound less numbers (Rng.below rng 1000000))

let spanning_tree rng =
  let edges = Array.init 30000 (fun i -> (Rng.below rng 100000, i mod 10000, i * 7919 mod 9973)) in
  let sets = Partition.make 10000 in
  Sorting.sort (fun ((a : int), _, _) (b, _, _) -> a < b) edges;
  Array.fold_left (fun total (weight, a, b) -> if Partition.union sets a b then total + weight else total) 0 edges

let count_primes below =
  let composite = Array.make below false in
  let rec strike i step = if i < below then (composite.(i) <- true; strike (i + step) step) in
  Loop.fold 2 below 0 (fun count i -> if composite.(i) then count else (strike (i * i) i; count + 1))

let edit_distance rng =
  let n = 1500 in
  let a = Array.init n (fun _ -> Rng.below rng 4) in
  let b = Array.init n (fun _ -> Rng.below rng 4) in
  let row = Array.init (n + 1) (fun j -> j) in
  for i = 0 to n - 1 do
    let diagonal = ref row.(0) in
    row.(0) <- i + 1;
    for j = 0 to n - 1 do
      let above = row.(j + 1) in
      let replace = !diagonal + if a.(i) = b.(j) then 0 else 1 in
      row.(j + 1) <- Int.min replace (1 + Int.min above row.(j));
      diagonal := above
    done
  done;
  row.(n)

let cube_trace rng =
  let m = Matrix.init 150 (fun _ _ -> float (Rng.below rng 100) /. 8.0) in
  truncate (Matrix.trace (Matrix.multiply m (Matrix.multiply m m)))

let () =
  let n = problem_size () in
  let rng = Rng.make 173 in
  report "ranks" [ repeat n (fun _ -> ranks rng) ];
  report "spanning-tree" [ repeat n (fun _ -> spanning_tree rng) ];
  report "primes" [ repeat n (fun i -> count_primes (1000000 + (i * 100))) ];
  report "edit-distance" [ repeat n (fun _ -> edit_distance rng) ];
  report "matrices" [ repeat n (fun _ -> cube_trace rng) ]
