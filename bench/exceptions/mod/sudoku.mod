# Fills a board of 81 digits, in which 0 is an empty square. A clash and a solution are both exceptions.
import Array
import Loop
export solve

data Event = Clash | Solved

fun check board square digit =
  let row = square / 9 in
  let column = square % 9 in
  let corner = row / 3 * 27 + column / 3 * 3 in
  Loop.each 0 9 (fn i =>
    if Array.get board (row * 9 + i) == digit
      || Array.get board (i * 9 + column) == digit
      || Array.get board (corner + i / 3 * 9 + i % 3) == digit
    then raise Clash)

fun fill board from =
  case Loop.find from 81 (fn square => Array.get board square == 0) of
  | None => raise Solved
  | Some square =>
    (Loop.each 1 10 (fn digit =>
       try (check board square digit; Array.set board square digit; fill board (square + 1))
       catch Clash => ()
       end);
     Array.set board square 0)
  end

fun solve board = try (fill board 0; false) catch Solved => true end
