(* Each argument names a way to fail. *)
structure S = SetFn (type t = char val same : t * t -> bool = op =)
exception Other
exception Stop of int
val none : int list = List.tabulate (length (CommandLine.arguments ()) - 1, fn x => x)

fun count 0 = 1 + Util.first none
  | count n = 1 + count (n - 1)

fun even n = if n = ~1 then 0 else 1 + odd (n + 1)
and odd n = 2 + even (n + 1)

fun guarded f = f () handle e => (ignore (TextIO.openIn "absent") handle _ => (); raise e)

(* The optimiser has this return its exceptions, since `attempt` catches one of them. *)
fun search 0 = if null none then raise Stop 7 else raise Other
  | search n = 1 + search (n - 1)
fun attempt 0 = 0
  | attempt n = (search n handle Other => 0) + attempt (n - 1)

(* No round of this recursion is like the next. *)
fun ragged 0 = 1 + hd none
  | ragged n = if n * n mod 1009 mod 2 = 0 then 1 + ragged (n - 1) else 2 * ragged (n - 1)

(* It allocates on the way down, so the collector marks its frames. *)
fun build (0, list) = Util.first none + length list
  | build (n, list) = 1 + build (n - 1, n :: list) + length list

fun main "deep" = 1 + count 1000
  | main "overflow" = 1 + even 0
  | main "functor" = ord (S.get (#"a", [#"b"]))
  | main "clone" = 1 + Util.walk (fn x => valOf (Int.fromString x)) ["1", "2", "x"]
  | main "again" = 1 + guarded (fn () => 1 + count 1)
  | main "passed" = (1 + (ignore (TextIO.openIn "absent"); 2)
      handle Other => 3)
  | main "returned" = 1 + attempt (50 + length none)
  | main "library" = length (map hd (List.tabulate (500, fn 499 => none | n => [n])))
  | main "service" = size (IntInf.toString (IntInf.pow (7, 70) div IntInf.fromInt (length none)))
  | main "ragged" = 1 + ragged 5000
  | main "marked" = 1 + build (300, [])
  | main _ = 0
val () = print (Int.toString (main (hd (CommandLine.arguments ()))))
