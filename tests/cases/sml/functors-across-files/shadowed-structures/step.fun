signature STEP = sig type t val value : t val show : t -> string exception Stop end
functor Step (S : STEP) : STEP =
struct
  datatype t = Step of S.t * real
  val value = Step (S.value, 0.5)
  fun show (Step (x, _)) = "(" ^ S.show x ^ ")"
  exception Stop
  val () = print ("step " ^ show value ^ "\n")
end
