(* Where an analysis merges the calls of a polymorphic function, a value seems to reach code for another type, and may
   be all that does. That code never runs, but it must compile. *)
val hidden : int = size (CommandLine.name ())
val raised : int ref = ref 0
datatype tree = Leaf | Twig | Node of tree * real * tree
exception Carrier of int * string

functor Uses (type t val value : unit -> t) =
struct
  fun get (x : 'a option) : 'a = case x of SOME x => x | NONE => raise Option
  val kept : t = get (SOME (value ()))
  fun try (use : unit -> int) : unit = print (Int.toString (use ())) handle Option => raised := !raised + 1
  fun truth (x : bool) : int = if x then 1 else 0
  val () = app try
    [fn () => !(get NONE),
     fn () => truth (!(get NONE) < 1.0),
     fn () => (get NONE := 0.5; get NONE := [hidden]; 0),
     fn () => Array.sub (get NONE, hidden) + Array.length (get NONE),
     fn () => (Array.update (get NONE, 0, 0.5); Array.update (get NONE, 1, "a"); 0),
     fn () => truth (Vector.sub (get NONE, 1) < 1.0),
     fn () => size (get NONE) + ord (String.sub (get NONE, 9)),
     fn () => size (get NONE ^ "a") + truth (get NONE < "a"),
     fn () => case get NONE of "a" => 1 | "b" => 2 | _ => 3,
     fn () => case get NONE of 1 => 1 | 2 => 5 | _ => 3,
     fn () => case get NONE of Leaf => 1 | Twig => 2 | Node (_, x, _) => truth (x < 1.0),
     fn () => case get NONE of [] => 1 | x :: _ => x,
     fn () => case get NONE of Carrier (n, _) => n | _ => 2,
     fn () => raise get NONE,
     fn () => case get NONE of (_, x) => truth (x < 1.0),
     fn () => case get NONE of (x, _, _, _, y) => x + size y,
     fn () => get NONE 1,
     fn () => get NONE 0.5 "a",
     fn () => truth (get NONE),
     fn () => get NONE + 1 + ~ (get NONE) + get NONE div hidden + hidden mod get NONE,
     fn () => truth (not (get NONE)) + truth (real (get NONE) < 1.0) + Array.sub (Array.array (get NONE, 1), get NONE),
     fn () => Word.toInt (Word.andb (get NONE, 0w3) + get NONE) + Word64.toInt (Word64.fromInt (get NONE)),
     fn () => truth (get NONE + 1.0 < 2.0),
     fn () => truth (get NONE = (0w1 : Word64.word)),
     fn () => truth (get NONE = (1 : IntInf.int)),
     fn () => truth (get NONE = "a") + truth (get NONE = raised) + truth (get NONE = [(1, "a")]),
     fn () => truth (get NONE = ())]
end

structure A = Uses (type t = real fun value () = 0.5)
structure B = Uses (type t = real fun value () = if hidden > 3 then 0.5 else 1.5)
structure C = Uses (type t = int fun value () = 3)
structure D = Uses (type t = int fun value () = hidden)
structure E = Uses (type t = string fun value () = "a")
structure F = Uses (type t = int * string fun value () = (1, "a"))
structure G = Uses (type t = real -> real fun value () = fn x => x + 1.0)
structure H = Uses (type t = real ref fun value () = ref 0.5)
structure I = Uses (type t = real array fun value () = Array.array (2, 0.5))
structure J = Uses (type t = string ref fun value () = ref "a")
structure K = Uses (type t = tree fun value () = Leaf)
val () = print (Int.toString (!raised) ^ "\n")
