functor Sort (Key : sig
                type t
                val compare : t * t -> order
              end) = struct end

structure Names =
struct
  type t = string
  fun compare (a : t, b) = a < b
end

structure Sealed : sig type t end =
struct
  type t = int
  val compare = Int.compare
end
