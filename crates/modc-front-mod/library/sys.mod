# The process.

val exit = @exit
val time = @clock

fun args _ =
  let fun from i = let arg = @argument i in if @is_string arg then @string arg :: from (i + 1) else [] in
  from 0

fun getenv name = let value = @environment name in if @is_string value then Some (@string value) else None
