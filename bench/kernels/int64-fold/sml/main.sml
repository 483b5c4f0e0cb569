fun main () : unit =
  let
    fun loop (0, total) = total
      | loop (n, total) = loop (n - 1, Series.sum (total div 2, Series.samples))
  in
    print (Int64.toString (loop (60000, 0)) ^ "\n")
  end
