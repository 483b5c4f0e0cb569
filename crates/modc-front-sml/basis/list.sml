signature LIST =
sig
  datatype list = datatype list
  exception Empty

  val null : 'a list -> bool
  val length : 'a list -> int
  val @ : 'a list * 'a list -> 'a list
  val hd : 'a list -> 'a
  val tl : 'a list -> 'a list
  val last : 'a list -> 'a
  val getItem : 'a list -> ('a * 'a list) option
  val nth : 'a list * int -> 'a
  val take : 'a list * int -> 'a list
  val drop : 'a list * int -> 'a list
  val rev : 'a list -> 'a list
  val concat : 'a list list -> 'a list
  val revAppend : 'a list * 'a list -> 'a list
  val app : ('a -> unit) -> 'a list -> unit
  val map : ('a -> 'b) -> 'a list -> 'b list
  val mapPartial : ('a -> 'b option) -> 'a list -> 'b list
  val find : ('a -> bool) -> 'a list -> 'a option
  val filter : ('a -> bool) -> 'a list -> 'a list
  val partition : ('a -> bool) -> 'a list -> 'a list * 'a list
  val foldl : ('a * 'b -> 'b) -> 'b -> 'a list -> 'b
  val foldr : ('a * 'b -> 'b) -> 'b -> 'a list -> 'b
  val exists : ('a -> bool) -> 'a list -> bool
  val all : ('a -> bool) -> 'a list -> bool
  val tabulate : int * (int -> 'a) -> 'a list
  val collate : ('a * 'a -> order) -> 'a list * 'a list -> order
end

(* The optimiser turns recursion under `::` into a loop. *)
structure List : LIST =
struct
  datatype list = datatype list
  exception Empty = Empty

  fun null [] = true
    | null (_ :: _) = false

  fun length xs =
    let
      fun loop ([], n) = n
        | loop (_ :: rest, n) = loop (rest, n + 1)
    in
      loop (xs, 0)
    end

  fun [] @ ys = ys
    | (x :: xs) @ ys = x :: xs @ ys

  fun hd (x :: _) = x
    | hd [] = raise Empty

  fun tl (_ :: rest) = rest
    | tl [] = raise Empty

  fun last [x] = x
    | last (_ :: rest) = last rest
    | last [] = raise Empty

  fun getItem (x :: rest) = SOME (x, rest)
    | getItem [] = NONE

  fun drop (xs, n) =
    let
      fun loop (xs, 0) = xs
        | loop (_ :: rest, n) = loop (rest, n - 1)
        | loop ([], _) = raise Subscript
    in
      if n < 0 then raise Subscript else loop (xs, n)
    end

  fun nth (xs, n) =
    case drop (xs, n) of
      x :: _ => x
    | [] => raise Subscript

  fun take (xs, n) =
    let
      fun loop (_, 0) = []
        | loop (x :: rest, n) = x :: loop (rest, n - 1)
        | loop ([], _) = raise Subscript
    in
      if n < 0 then raise Subscript else loop (xs, n)
    end

  fun revAppend ([], ys) = ys
    | revAppend (x :: xs, ys) = revAppend (xs, x :: ys)

  fun rev xs = revAppend (xs, [])

  fun concat lists =
    let
      fun loop (x :: xs, lists) = x :: loop (xs, lists)
        | loop ([], []) = []
        | loop ([], [final]) = final
        | loop ([], xs :: lists) = loop (xs, lists)
    in
      loop ([], lists)
    end

  fun app (f : 'a -> unit) xs =
    let
      fun loop [] = ()
        | loop (x :: rest) = (f x; loop rest)
    in
      loop xs
    end

  fun map f xs =
    let
      fun loop [] = []
        | loop (x :: rest) = f x :: loop rest
    in
      loop xs
    end

  fun mapPartial f xs =
    let
      fun loop [] = []
        | loop (x :: rest) =
            case f x of
              SOME y => y :: loop rest
            | NONE => loop rest
    in
      loop xs
    end

  fun find test xs =
    let
      fun loop [] = NONE
        | loop (x :: rest) = if test x then SOME x else loop rest
    in
      loop xs
    end

  fun filter test xs =
    let
      fun loop [] = []
        | loop (x :: rest) = if test x then x :: loop rest else loop rest
    in
      loop xs
    end

  fun partition test xs =
    let
      fun loop ([], yes, no) = (rev yes, rev no)
        | loop (x :: rest, yes, no) = if test x then loop (rest, x :: yes, no) else loop (rest, yes, x :: no)
    in
      loop (xs, [], [])
    end

  fun foldl f init xs =
    let
      fun loop ([], result) = result
        | loop (x :: rest, result) = loop (rest, f (x, result))
    in
      loop (xs, init)
    end

  fun foldr f init xs =
    let
      fun loop [] = init
        | loop (x :: rest) = f (x, loop rest)
    in
      loop xs
    end

  fun exists test xs =
    let
      fun loop [] = false
        | loop (x :: rest) = test x orelse loop rest
    in
      loop xs
    end

  fun all test xs =
    let
      fun loop [] = true
        | loop (x :: rest) = test x andalso loop rest
    in
      loop xs
    end

  fun tabulate (n, f) =
    let fun loop i = if i < n then f i :: loop (i + 1) else []
    in if n < 0 then raise Size else loop 0 end

  fun collate compare (xs, ys) =
    let
      fun loop ([], []) = EQUAL
        | loop ([], _ :: _) = LESS
        | loop (_ :: _, []) = GREATER
        | loop (x :: xs, y :: ys) =
            case compare (x, y) of
              EQUAL => loop (xs, ys)
            | unequal => unequal
    in
      loop (xs, ys)
    end
end

val op @ = List.@
val app = List.app
val foldl = List.foldl
val foldr = List.foldr
val hd = List.hd
val length = List.length
val map = List.map
val null = List.null
val rev = List.rev
val tl = List.tl
