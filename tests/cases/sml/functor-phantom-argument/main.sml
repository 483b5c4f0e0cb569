(* A functor's body is typed against the parameter's signature, even if the argument's types ignore a parameter. *)
signature CELL =
sig
  type 'a cell
  val new : unit -> 'a cell
  val pass : 'a cell * 'a -> 'a
  val byte : Word8.word cell
  val wide : IntInf.int cell
  val point : {x : int, y : int} cell
end

structure Untyped =
struct
  type 'a cell = int
  fun new () : int = 0
  fun pass (_ : int, x : 'a) : 'a = x
  val byte : int = 1
  val wide : int = 2
  val point : int = 3
end

functor User (C : CELL) =
struct
  (* Only the cells say what these types are. *)
  val wrapped : bool = C.pass (C.byte, 0w200 + 0w100) < 0w100
  val huge : bool = C.pass (C.wide, 4611686018427387903 * 4) > 0
  fun second r = #y (C.pass (C.point, r))
  fun asByte w = C.pass (C.byte, w)

  (* The result shows the argument's types, wherever they are. *)
  val cells = ref []
  val () = cells := [C.byte]
  datatype 'a named = Named of string * 'a C.cell
  exception Full of string C.cell
  fun fresh r = if true then C.new () else #cell r
  val () = ignore (fresh {cell = C.byte, size = 0})
  structure Inner = C
end

functor Outer (C : CELL) = struct structure U = User (C) val cell = C.wide end
functor Erasing (C : CELL) =
  User (open C
        type 'a cell = unit C.cell
        fun new () : unit C.cell = C.new ()
        fun pass (_ : unit C.cell, x : 'a) : 'a = x
        val byte = new () and wide = new () and point = new ())

structure U = User (Untyped)
structure O = Outer (Untyped)
structure E = Erasing (Untyped)

fun show (truths : bool list) : unit = print (String.concatWith " " (map Bool.toString truths) ^ "\n")
val () = show [U.wrapped, U.huge, O.U.wrapped, O.U.huge, E.wrapped, E.huge]
val () = show [U.asByte (0w200 + 0w100) < 0w100, U.second {x = 1, y = 2} = 2]

val U.Named (_, named : int) = U.Named ("four", 4)
val full : int = (raise U.Full 5) handle U.Full n => n
val numbers : int list = !U.cells @ [O.cell, U.Inner.point, named, full, U.fresh {cell = 6, size = ""}] @ !E.cells
val () = print (String.concatWith " " (map Int.toString numbers) ^ "\n")
