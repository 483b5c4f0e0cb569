(* A persistent queue with constant worst-case time: each operation forces one step of a lazy rotation. *)

type 'a t = Fifo of 'a Stream.t * 'a list * 'a Stream.t

let empty () = Fifo (Stream.empty (), [], Stream.empty ())

let rec rotate front back acc =
  Susp.delay (fun () ->
    match (Susp.force front, back) with
    | Stream.Nil, y :: _ -> Stream.Cons (y, acc)
    | Stream.Cons (x, xs), y :: ys -> Stream.Cons (x, rotate xs ys (Stream.cons y acc))
    | _, [] -> failwith "unbalanced queue")

let step front back schedule =
  match Susp.force schedule with
  | Stream.Cons (_, rest) -> Fifo (front, back, rest)
  | Stream.Nil ->
    let rotated = rotate front back (Stream.empty ()) in
    Fifo (rotated, [], rotated)

let push x (Fifo (front, back, schedule)) = step front (x :: back) schedule

let pop (Fifo (front, back, schedule)) =
  match Susp.force front with
  | Stream.Nil -> None
  | Stream.Cons (x, rest) -> Some (x, step rest back schedule)
