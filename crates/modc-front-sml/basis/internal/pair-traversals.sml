(* The functions of ListPair that come in two kinds. `finish` is given what is left when either list ends. *)

functor PairTraversals (val finish : 'a list * 'b list -> unit) =
struct
  fun zip (x :: xs : 'a list, y :: ys : 'b list) : ('a * 'b) list = (x, y) :: zip (xs, ys)
    | zip (xs, ys) = (finish (xs, ys); [])

  fun app (f : 'a * 'b -> unit) (xs : 'a list, ys : 'b list) : unit =
    let
      fun loop (x :: xs, y :: ys) = (f (x, y); loop (xs, ys))
        | loop (xs, ys) = finish (xs, ys)
    in
      loop (xs, ys)
    end

  fun map (f : 'a * 'b -> 'c) (xs : 'a list, ys : 'b list) : 'c list =
    let
      fun loop (x :: xs, y :: ys) = f (x, y) :: loop (xs, ys)
        | loop (xs, ys) = (finish (xs, ys); [])
    in
      loop (xs, ys)
    end

  fun foldl (f : 'a * 'b * 'c -> 'c) (init : 'c) (xs : 'a list, ys : 'b list) : 'c =
    let
      fun loop (x :: xs, y :: ys, result) = loop (xs, ys, f (x, y, result))
        | loop (xs, ys, result) = (finish (xs, ys); result)
    in
      loop (xs, ys, init)
    end

  fun foldr (f : 'a * 'b * 'c -> 'c) (init : 'c) (xs : 'a list, ys : 'b list) : 'c =
    let
      fun loop (x :: xs, y :: ys) = f (x, y, loop (xs, ys))
        | loop (xs, ys) = (finish (xs, ys); init)
    in
      loop (xs, ys)
    end
end
