signature HASH =
sig
  val mix : int -> int
end
