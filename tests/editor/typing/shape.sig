signature SHAPE =
sig
  datatype t = Circle of real | Square of real
  val area : t -> real
end
