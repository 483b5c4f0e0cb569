(* Self-referential streams, a lazy sieve and a lazy queue, each run SIZE times. *)

let default_size = 50

let problem_size () =
  match List.map int_of_string_opt (List.tl (Array.to_list Sys.argv)) with
  | [] -> default_size
  | [ Some n ] -> n
  | _ -> failwith "usage: main [SIZE]"

let report label numbers =
  print_endline (String.concat " " (label :: List.map string_of_int numbers))

let mix hash n = ((hash * 31) + n) mod 1000000007

let repeat times job = List.fold_left (fun hash i -> mix hash (job i)) 0 (List.init times Fun.id)

let checksum n s = Stream.fold mix 0 n s

let hamming () =
  Stream.fix (fun self ->
    let times k = Stream.map (fun x -> x * k) self in
    Stream.cons 1 (Stream.merge (times 2) (Stream.merge (times 3) (times 5))))

let fibonacci first =
  Stream.fix (fun self ->
    Stream.cons first (Stream.zip_with (fun a b -> (a + b) mod 1000003) self (Stream.cons 1 self)))

let rec sieve s =
  Susp.delay (fun () ->
    match Susp.force s with
    | Stream.Nil -> Stream.Nil
    | Stream.Cons (p, rest) -> Stream.Cons (p, sieve (Stream.filter (fun x -> x mod p <> 0) rest)))

let rec traffic rng steps queue hash =
  if steps = 0 then hash
  else if Rng.below rng 100 < 52 then traffic rng (steps - 1) (Fifo.push steps queue) hash
  else
    match Fifo.pop queue with
    | None -> traffic rng (steps - 1) queue hash
    | Some (x, rest) -> traffic rng (steps - 1) rest (mix hash x)

let () =
  let n = problem_size () in
  let rng = Rng.make 314 in
  report "hamming" [ repeat n (fun i -> checksum (8000 + (i mod 100)) (hamming ())) ];
  report "fibonacci" [ repeat n (fun i -> checksum 20000 (fibonacci i)) ];
  report "primes" [ repeat n (fun i -> checksum (300 + (i mod 10)) (sieve (Stream.from 2))) ];
  report "queue" [ repeat n (fun _ -> traffic rng 40000 (Fifo.empty ()) 0) ]
