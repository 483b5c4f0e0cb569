signature CELL =
sig
  type 'a cell
  val byte : Word8.word cell
  val point : {x : int, y : real} cell
  val new : unit -> 'a cell
  val pass : 'a cell * 'a -> 'a
end
