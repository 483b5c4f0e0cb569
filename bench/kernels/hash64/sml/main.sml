val words : Word64.word array = Array.array (8192, 0w0)

fun main () : unit =
  let
    fun loop (0, h) = h
      | loop (n, h) = (Array.modify (fn _ => Mix.next ()) words; loop (n - 1, Array.foldl Mix.round h words))
  in
    print (Word64.toString (loop (16000, 0w1)) ^ "\n")
  end
