signature LIST_PAIR =
sig
  exception UnequalLengths

  val zip : 'a list * 'b list -> ('a * 'b) list
  val zipEq : 'a list * 'b list -> ('a * 'b) list
  val unzip : ('a * 'b) list -> 'a list * 'b list
  val app : ('a * 'b -> unit) -> 'a list * 'b list -> unit
  val appEq : ('a * 'b -> unit) -> 'a list * 'b list -> unit
  val map : ('a * 'b -> 'c) -> 'a list * 'b list -> 'c list
  val mapEq : ('a * 'b -> 'c) -> 'a list * 'b list -> 'c list
  val foldl : ('a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val foldr : ('a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val foldlEq : ('a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val foldrEq : ('a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val all : ('a * 'b -> bool) -> 'a list * 'b list -> bool
  val exists : ('a * 'b -> bool) -> 'a list * 'b list -> bool
  val allEq : ('a * 'b -> bool) -> 'a list * 'b list -> bool
end

structure ListPair : LIST_PAIR =
struct
  exception UnequalLengths

  fun bothEmpty ([] : 'a list, [] : 'b list) : bool = true
    | bothEmpty _ = false

  structure Lenient = PairTraversals (fun finish (_, _) = ())
  structure Strict = PairTraversals (fun finish (xs, ys) = if bothEmpty (xs, ys) then () else raise UnequalLengths)

  open Lenient
  val zipEq = Strict.zip
  val appEq = Strict.app
  val mapEq = Strict.map
  val foldlEq = Strict.foldl
  val foldrEq = Strict.foldr

  fun unzip pairs =
    let
      fun firsts [] = []
        | firsts ((x, _) :: rest) = x :: firsts rest
      fun seconds [] = []
        | seconds ((_, y) :: rest) = y :: seconds rest
    in
      (firsts pairs, seconds pairs)
    end

  fun all test (xs, ys) =
    let
      fun loop (x :: xs, y :: ys) = test (x, y) andalso loop (xs, ys)
        | loop _ = true
    in
      loop (xs, ys)
    end

  fun exists test (xs, ys) =
    let
      fun loop (x :: xs, y :: ys) = test (x, y) orelse loop (xs, ys)
        | loop _ = false
    in
      loop (xs, ys)
    end

  fun allEq test (xs, ys) =
    let
      fun loop (x :: xs, y :: ys) = test (x, y) andalso loop (xs, ys)
        | loop (xs, ys) = bothEmpty (xs, ys)
    in
      loop (xs, ys)
    end
end
