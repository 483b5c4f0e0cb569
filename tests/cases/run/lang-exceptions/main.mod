data Signal = Stop code | Skip

fun nested v = try (try raise v catch Skip => "inner" | Stop 0 => raise Stop 1 end) catch Stop n => n | other => other end
do println (nested Skip, nested (Stop 0), nested (Stop 2), nested (1, "any value"))

# A handler sees the variables from before its `try`, and the effects of its body.
fun partial n = let seen = ref [] in try (seen := [n]; seen := 10 / n :: !seen; !seen) catch DivideByZero => n :: !seen end
do println (partial 5, partial 0)

# A closure that leaves a `try` is no longer covered by it.
val later = try fn _ => raise Skip catch Skip => fn _ => "wrong" end
do println (try later () catch Skip => "outside" end)

do println (1 + try 2 + raise 3 catch n if n > 5 => 0 | n => n * 10 end)
do println (try try raise 1 catch n if raise 2 => 0 end catch n => n end)

fun unwind n = if n == 0 then raise Stop 0 else try unwind (n - 1) catch Stop k if k < 3 => raise Stop (k + 1) end
do println (try unwind 100 catch Stop k => k end)

fun fail _ = raise Stop (-1)
do try fail () catch Skip => () end
