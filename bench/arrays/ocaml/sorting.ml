(* Quicksort in place and binary search, under any order. *)

let swap a i j =
  let x = a.(i) in
  a.(i) <- a.(j);
  a.(j) <- x

let sort less a =
  let rec range low high =
    if low < high then begin
      let pivot = a.((low + high) / 2) in
      let rec up i = if less a.(i) pivot then up (i + 1) else i in
      let rec down j = if less pivot a.(j) then down (j - 1) else j in
      let rec split i j =
        let i = up i in
        let j = down j in
        if i >= j then j else (swap a i j; split (i + 1) (j - 1))
      in
      let middle = split low high in
      range low middle;
      range (middle + 1) high
    end
  in
  range 0 (Array.length a - 1)

(* The first index whose element is not less than x. *)
let lower_bound less a x =
  let rec search low high =
    if low = high then low
    else
      let middle = (low + high) / 2 in
      if less a.(middle) x then search (middle + 1) high else search low middle
  in
  search 0 (Array.length a)
