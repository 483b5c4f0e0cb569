(* A backtracking matcher. The continuation receives the position after a match. *)

type t = Empty | Range of char * char | Seq of t * t | Alt of t * t | Star of t

let word text =
  List.fold_right
    (fun i rest -> let c = text.[i] in Seq (Range (c, c), rest))
    (List.init (String.length text) Fun.id) Empty

let rec accept regex text i k =
  match regex with
  | Empty -> k i
  | Range (low, high) -> i < String.length text && (let c = text.[i] in low <= c && c <= high) && k (i + 1)
  | Seq (first, second) -> accept first text i (fun j -> accept second text j k)
  | Alt (left, right) -> accept left text i k || accept right text i k
  | Star body -> accept body text i (fun j -> j > i && accept regex text j k) || k i

(* How many positions of the text start a match. *)
let count_matches regex text =
  let rec scan i found =
    if i = String.length text then found
    else scan (i + 1) (if accept regex text i (fun _ -> true) then found + 1 else found)
  in
  scan 0 0
