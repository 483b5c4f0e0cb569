(* Four jobs in continuation-passing style, each repeated in proportion to SIZE. *)

let default_size = 1000

let problem_size () =
  match List.map int_of_string_opt (List.tl (Array.to_list Sys.argv)) with
  | [] -> default_size
  | [ Some n ] -> n
  | _ -> failwith "usage: main [SIZE]"

let report label numbers =
  print_endline (String.concat " " (label :: List.map string_of_int numbers))

let mix hash n = ((hash * 31) + n) mod 1000000007

let repeat times job = List.fold_left (fun hash i -> mix hash (job i)) 0 (List.init times Fun.id)

let patterns =
  let open Regex in
  let letter = Range ('a', 'd') in
  [ Seq (Star (Alt (word "a", word "b")), word "cd");
    Seq (word "a", Seq (Star letter, word "dde"));
    Seq (Star (Alt (word "ab", Seq (letter, word "c"))), word "e") ]

let matches rng n =
  repeat n (fun _ ->
    let letter _ = String.make 1 (Char.chr (Char.code 'a' + Rng.below rng 5)) in
    let text = String.concat "" (List.map letter (List.init 200 Fun.id)) in
    repeat 5 (fun _ -> List.fold_left (fun sum regex -> sum + Regex.count_matches regex text) 0 patterns))

let rec safe (column : int) distance placed =
  match placed with
  | [] -> true
  | other :: rest ->
    other <> column && other + distance <> column && other - distance <> column && safe column (distance + 1) rest

let rec queens size row placed =
  if row = size then Search.return placed
  else
    Search.bind (Search.between 0 size) (fun column ->
    Search.bind (Search.guard (safe column 1 placed)) (fun () ->
    queens size (row + 1) (column :: placed)))

(* Adds up the prices, but stops with the total so far at the first one that breaks the budget. *)
let spend budget prices =
  Cont.run (Cont.callcc (fun stop ->
    Cont.fold (fun total price -> if total + price > budget then stop total else Cont.return (total + price)) 0 prices))

let budgets rng n =
  let prices = List.map (fun _ -> Rng.below rng 100) (List.init 1000 Fun.id) in
  repeat (n * 10) (fun _ -> spend (Rng.below rng 60000) prices)

type tree = Leaf of int | Fork of tree * tree

let rec build depth seed k =
  if depth = 0 then k (Leaf (seed mod 1000))
  else build (depth - 1) (seed * 2) (fun left -> build (depth - 1) ((seed * 2) + 1) (fun right -> k (Fork (left, right))))

let rec map_tree f tree k =
  match tree with
  | Leaf value -> k (Leaf (f value))
  | Fork (left, right) -> map_tree f left (fun l -> map_tree f right (fun r -> k (Fork (l, r))))

let rec sum_tree tree k =
  match tree with
  | Leaf value -> k value
  | Fork (left, right) -> sum_tree left (fun l -> sum_tree right (fun r -> k (l + r)))

let trees n =
  repeat n (fun i ->
    build 12 i (fun tree -> map_tree (fun x -> (x * x) + i) tree (fun mapped -> sum_tree mapped (fun sum -> sum))))

let () =
  let n = problem_size () in
  let rng = Rng.make 271 in
  report "regex" [ matches rng n ];
  report "queens" [ repeat (n / 10) (fun i -> Search.count (queens (8 + (i mod 2)) 0 [])) ];
  report "budgets" [ budgets rng n ];
  report "trees" [ trees n ]
