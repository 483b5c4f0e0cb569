(* Every list here is made at run time, and is last mentioned long before it is last read. *)
val zero = length (CommandLine.arguments ())
fun make n = List.tabulate (3, fn i => zero + n + i)
fun show name list = print (String.concatWith " " (name :: map Int.toString list) ^ "\n")
val litter = ref [0]
fun churn () = litter := List.tabulate (20000 * zero + 40, fn i => i)

local val hidden = make 10 in fun direct () = show "direct" hidden end
local val hidden = make 20 in fun cloned f = f hidden end
val hooks : (unit -> unit) list ref = ref []
local val hidden = make 30 in val () = hooks := [fn () => show "stored" hidden] end
local val hidden = make 40 in val () = OS.Process.atExit (fn () => (churn (); show "at exit" hidden)) end
local val hidden = make 50 in val returned = if zero = 0 then fn () => show "returned" hidden else churn end
exception Carrying of unit -> unit
local val hidden = make 60 in fun throw () = raise Carrying (fn () => show "raised" hidden) end

(* Its own file calls it once, and so does another. *)
local val (early, late) = (make 70, make 80) in
  fun twice () = (show "early" early; churn (); show "late" late; churn (); show "late" (rev late); churn ())
end
val () = twice ()
