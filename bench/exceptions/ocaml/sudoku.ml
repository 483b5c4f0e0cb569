(* Fills a board of 81 digits, in which 0 is an empty square. A clash and a solution are both exceptions. *)

exception Clash
exception Solved

let check board square (digit : int) =
  let row = square / 9 in
  let column = square mod 9 in
  let corner = (row / 3 * 27) + (column / 3 * 3) in
  Loop.each 0 9 (fun i ->
    if board.((row * 9) + i) = digit
       || board.((i * 9) + column) = digit
       || board.(corner + (i / 3 * 9) + (i mod 3)) = digit
    then raise Clash)

let rec fill board from =
  match Loop.find from 81 (fun square -> board.(square) = 0) with
  | None -> raise Solved
  | Some square ->
    Loop.each 1 10 (fun digit ->
      try check board square digit; board.(square) <- digit; fill board (square + 1)
      with Clash -> ());
    board.(square) <- 0

let solve board = try fill board 0; false with Solved -> true
