structure A =
  struct
    fun f x = let val y = x in y end
