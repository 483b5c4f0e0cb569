_overload show : 'a -> string as Int.toString and Bool.toString
val none = show "text";
_overload wrap : 'a -> 'a option as SOME
_overload size : 'a -> int as Int.toString
fun both x = show x
val twice = (both 1, both true);
structure S : sig val f : int -> int end = struct _overload f : 'a -> 'a as Int.abs end
val mixed = #[1, "two"]
val #[a] = [1]
