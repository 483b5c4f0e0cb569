structure Complex :>
sig
  type t
  val make : real * real -> t
  val add : t * t -> t
  val subtract : t * t -> t
  val multiply : t * t -> t
  val scale : t * real -> t
  val norm : t -> real
end =
struct
  type t = {re : real, im : real}

  fun make (re : real, im : real) : t = {re = re, im = im}
  fun add (a : t, b : t) : t = make (#re a + #re b, #im a + #im b)
  fun subtract (a : t, b : t) : t = make (#re a - #re b, #im a - #im b)
  fun multiply (a : t, b : t) : t = make (#re a * #re b - #im a * #im b, #re a * #im b + #im a * #re b)
  fun scale (a : t, by : real) : t = make (#re a * by, #im a * by)
  fun norm (a : t) : real = #re a * #re a + #im a * #im a
end
