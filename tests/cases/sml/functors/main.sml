(* Functors: both forms of argument, generativity, effects, and the scope of their bodies. *)
fun say ss = print (String.concatWith " " ss ^ "\n")
signature ORDER = sig type t val compare : t * t -> order end
functor Sort (O : ORDER) = struct
  fun insert (x, []) = [x]
    | insert (x, all as y :: rest) = if O.compare (x, y) = GREATER then y :: insert (x, rest) else x :: all
  val sort = foldl insert []
end
functor Flip (O : ORDER) : ORDER = struct open O fun compare (a, b) = O.compare (b, a) end
and Both (structure A : ORDER structure B : ORDER) :> ORDER where type t = A.t * B.t = struct
  type t = A.t * B.t
  fun compare ((a, b), (c, d)) = case A.compare (a, c) of EQUAL => B.compare (b, d) | other => other
end
functor Descending (O : ORDER) = Sort (Flip (O))
structure Ints = struct open Int type t = int end
structure Pairs =
  Descending (Both (structure A = Ints structure B = Flip (type t = string val compare = String.compare)))
val () = say (map (fn (n, s) => Int.toString n ^ s) (Pairs.sort [(1, "b"), (2, "z"), (1, "a")]))

val label = "definition"
functor Counter (val start : int) = struct
  val () = print ("[" ^ label ^ "]")
  val cell = ref start
  datatype token = Token of int
  fun next () = Token (!cell) before cell := !cell + 1
end
val label = "use"
structure A = Counter (val start = (print "argument"; 10)) and B = Counter (val start = 20)
val (A.Token a, A.Token b, B.Token c) = (A.next (), A.next (), B.next ())
val () = say (map Int.toString [a, b, c])

(* The body sees only what the parameter's signature shows. *)
val extra = "outer"
functor Opens (X : sig type t val Made : t end) = struct open X val seen = extra fun bind Made = Made end
structure Opened = Opens (datatype t = Made | Other val extra = "inner")
val () = say [Opened.seen, Int.toString (Opened.bind 3)]

signature MONAD = sig type 'a m val return : 'a -> 'a m val bind : 'a m * ('a -> 'b m) -> 'b m end
functor All (M : MONAD) = struct
  fun all [] = M.return [] | all (m :: ms) = M.bind (m, fn x => M.bind (all ms, fn xs => M.return (x :: xs)))
end
structure Choices = All (type 'a m = 'a list fun return x = [x] fun bind (m, f) = List.concat (map f m))
structure Direct = All (type 'a m = 'a fun return x = x fun bind (m, f) = f m)
val () = say (map implode (Choices.all [[#"a", #"b"], [#"x", #"y"]]) @ Direct.all ["direct"])

(* A constructor's argument is abstract in the body, and a tuple outside. *)
functor Unpack (type item datatype box = Nothing | Box of item exception Lost of item) = struct
  datatype own = Own of item | None
  fun move (Box x) = Own x | move Nothing = None
  fun lose x = raise Lost x
  val pack = Box
end
structure Given = struct type item = int * real datatype box = Box of int * real | Nothing exception Lost of item end
structure U = Unpack (Given)
val (U.Own (n, _), Given.Box (_, r)) = (U.move (Given.Box (4, 0.0)), U.pack (0, 2.5))
val () = say [Int.toString n, Real.toString r, U.lose (5, 0.0) handle Given.Lost (n, _) => Int.toString n]

functor Link (structure From : sig type t val value : t end structure To : sig type t val show : t -> string end
              sharing type From.t = To.t) = let val text = To.show From.value in struct val text = text end end
structure Linked = Link (structure From = struct type t = bool val value = true end
                         structure To = struct type t = bool val show = Bool.toString end)
val () = say [Linked.text]
