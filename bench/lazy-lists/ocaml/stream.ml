(* Lazy lists. A stream is a suspended node, so each element is computed at most once. *)

type 'a node = Nil | Cons of 'a * 'a t
and 'a t = 'a node Susp.t

let empty () = Susp.ready Nil
let cons head tail = Susp.ready (Cons (head, tail))
let rec from n = Susp.delay (fun () -> Cons (n, from (n + 1)))

(* The stream that [define] makes when given that very stream. *)
let fix define =
  let self = ref (empty ()) in
  self := Susp.delay (fun () -> Susp.force (define !self));
  !self

let rec map f s =
  Susp.delay (fun () ->
    match Susp.force s with
    | Nil -> Nil
    | Cons (x, rest) -> Cons (f x, map f rest))

let rec filter keep s =
  let rec next s =
    match Susp.force s with
    | Nil -> Nil
    | Cons (x, rest) -> if keep x then Cons (x, filter keep rest) else next rest
  in
  Susp.delay (fun () -> next s)

let rec zip_with f s t =
  Susp.delay (fun () ->
    match (Susp.force s, Susp.force t) with
    | Cons (x, xs), Cons (y, ys) -> Cons (f x y, zip_with f xs ys)
    | _ -> Nil)

(* The union of two ascending streams of integers. *)
let rec merge (s : int t) t =
  Susp.delay (fun () ->
    match (Susp.force s, Susp.force t) with
    | Nil, node | node, Nil -> node
    | Cons (x, xs), Cons (y, ys) ->
      if x < y then Cons (x, merge xs t) else if y < x then Cons (y, merge s ys) else Cons (x, merge xs ys))

(* Folds over at most the first n elements. *)
let rec fold f acc n s =
  if n = 0 then acc
  else
    match Susp.force s with
    | Nil -> acc
    | Cons (x, rest) -> fold f (f acc x) (n - 1) rest
