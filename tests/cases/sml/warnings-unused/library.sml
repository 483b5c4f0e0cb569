fun usedLater x = x + 1
fun usedNowhere x = x - 1
val usedHere = 1
structure Renamed = struct val member = usedHere end
structure Forgotten = struct end
signature FORGOTTEN = sig type t val x : t end
functor Never () = struct end
datatype replicated = Replicated
