fun usedLater x = x + 1
fun usedNowhere x = x - 1
val usedHere = 1
structure Renamed = struct val member = usedHere end
structure Forgotten = struct end
signature FORGOTTEN = sig type t val x : t end
functor Never () = struct end
datatype replicated = Replicated
structure Table =
struct
  val named = 1
  val unnamed = 2
  structure Opened = struct val anything = 3 end
  structure Deep = struct val reached = 4 val unreached = 5 datatype t = Used | Unused end
end
