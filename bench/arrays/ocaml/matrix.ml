(* Square matrices of floats, as arrays of rows. *)

let init n f = Array.init n (fun i -> Array.init n (fun j -> f i j))

let multiply a b =
  let n = Array.length a in
  init n (fun i j ->
    let sum = ref 0.0 in
    for k = 0 to n - 1 do
      sum := !sum +. (a.(i).(k) *. b.(k).(j))
    done;
    !sum)

let trace m = Loop.fold 0 (Array.length m) 0.0 (fun sum i -> sum +. m.(i).(i))
