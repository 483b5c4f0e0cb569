structure Shown = Show (Stack)
type point = {x : int, y : int}

fun fill count =
  let
    open Stack
    fun loop (0, stack) = stack
      | loop (n, stack) = loop (n - 1, push (n, stack))
  in
    loop (count, empty)
  end

val origin : point = {x = 0, y = 0}
val smile = "😀" ^ Shown.top Int.toString (fill 3)
val sizes = List.map size [smile]
