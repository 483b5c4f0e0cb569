(* The continuation monad. A computation takes the function that receives its result. *)

let return value k = k value
let bind m f k = m (fun value -> f value k)
let callcc f k = f (fun value _ -> k value) k
let run m = m (fun value -> value)

let rec fold f acc xs =
  match xs with
  | [] -> return acc
  | x :: rest -> bind (f acc x) (fun next -> fold f next rest)
