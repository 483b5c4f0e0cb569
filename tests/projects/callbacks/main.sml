fun say parts = print (String.concatWith " " parts ^ "\n")
fun garbage n = length (List.tabulate (n, Int.toString))

(* What a callback writes is read again after the call. *)
val tickTwice = _import "tick_twice" reentrant : int -> unit;
val () = MLton.GC.collect ()
fun ticks (0, seen) = seen
  | ticks (n, seen) =
      let val earlier = !Counter.count in tickTwice n; ticks (n - 1, !Counter.count - earlier :: seen) end
val () = say ("ticks" :: map Int.toString (ticks (11, [])))

(* Each application replaces the function. *)
val setAnswer = _export "answer" private : (unit -> Int32.int) -> unit;
val ask = _import "ask" reentrant : unit -> Int32.int;
fun localCell n =
  let val (cell, words) = (ref n, Array.array (1, "before"))
  in
    setAnswer (fn () => (cell := !cell + 1; Array.update (words, 0, Int32.toString (!cell)); !cell * 10));
    MLton.GC.collect ();
    say [Array.sub (words, 0), Int32.toString (ask () + !cell + ask () + !cell), Array.sub (words, 0)]
  end
val () = app localCell [1, 5]

(* Neither kind of argument fits in the registers. *)
type many = Int8.int * real * Word8.word * Real32.real * Int16.int * real * Word16.word * real * Int32.int * real
          * Word32.word * real * Int64.int * real * Word64.word * real * bool * real * char * Real32.real * int
fun showMany ((a, b, c, d, e, f, g, h, i, j, k, l, m, n, p, q, r, s, t, u, v) : many) =
  ( say [Int8.toString a, Word8.toString c, Int16.toString e, Word16.toString g, Int32.toString i, Word32.toString k]
  ; say [Int64.toString m, Word64.toString p, Bool.toString r, str t, Int.toString v]
  ; say (map Real.toString [b, f, h, j, l, n, q, s] @ map Real32.toString [d, u])
  ; d + u )
val () = _export "show_many" : (many -> Real32.real) -> unit; showMany
val () = say [Real32.toString (_import "pass_many" reentrant : unit -> Real32.real; ())]

type r = real
val weighFloats = _import "weigh_floats" reentrant
  : r * r * r * r * Int8.int * r * r * r * r * Real32.real * Word8.word * r * r * r * r -> r;
val () = say [Real.toString (weighFloats (1.0, 2.0, 3.0, 4.0, ~5, 6.0, 7.0, 8.0, 9.0, 0.5, 0w200, 1.0, 2.0, 3.0, 4.0))]
type i = Int16.int
val weighIntegers = _import "weigh_integers" reentrant : i * i * i * i * i * i * r * i * i * i * i * i * i * i * i -> i;
val () = say [Int16.toString (weighIntegers (1, 2, 3, 4, 5, 6, 7.0, ~8, 9, 10, 11, 12, 13, 14, ~150))]

(* C keeps an array while its callbacks collect. *)
val qsort = _import "qsort" reentrant : Int32.int array * int * int * MLton.Pointer.t -> unit;
val numbers = Array.tabulate (12, fn i => Int32.fromInt (i * 7 mod 12))
fun compare (a, b) =
  (garbage 20; Array.update (numbers, 11, 99); MLton.Pointer.getInt32 (a, 0) - MLton.Pointer.getInt32 (b, 0))
val () = _export "compare" : (MLton.Pointer.t * MLton.Pointer.t -> Int32.int) -> unit; compare
val () = qsort (numbers, 11, 4, _address "compare" : MLton.Pointer.t;)
val () = say (Array.foldr (fn (n, rest) => Int32.toString n :: rest) [] numbers)

val () = _export "stars" : (int -> string) -> unit; (fn n => CharVector.tabulate (n, fn _ => #"*"))
val () = _export "squares" : (int -> Int32.int vector) -> unit; (fn n => Vector.tabulate (n, fn i => Int32.fromInt (i * i)))
val measured = ref (0 : Int32.int)
val () = _import "measure" reentrant : string * Int32.int ref -> unit; ("four", measured)
val () = say [Int32.toString (!measured)]

(* Frames, handlers and the collector's marks lie on both sides of many calls of C. *)
exception Stop of int
val descend = _import * reentrant : MLton.Pointer.t -> int -> int; (_address "descend" : MLton.Pointer.t;)
fun level 0 = (MLton.GC.collect (); garbage 100)
  | level n =
      let
        fun pad 0 = raise Stop (descend (n - 1))
          | pad k = let val kept = [Int.toString k] in (pad (k - 1) handle Div => 0) + length kept end
        val kept = Int.toString n
      in
        (pad (n mod 3 * 40) handle Stop below => below + garbage 3) + valOf (Int.fromString kept)
      end
val () = _export "level" : (int -> int) -> unit; level
val () = say [Int.toString (descend 100)]

val () = OS.Process.atExit (fn () => say ["at the end", Int32.toString (ask ())])
