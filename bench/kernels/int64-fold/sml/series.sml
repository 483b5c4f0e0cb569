structure Series =
struct
  val samples : Int64.int vector = Vector.tabulate (16384, fn i => Int64.fromInt (i * i mod 1009 - 500))

  fun sum (start : Int64.int, v : Int64.int vector) : Int64.int = Vector.foldl op + start v
end
