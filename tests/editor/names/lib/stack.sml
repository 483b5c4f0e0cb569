structure Stack :> STACK =
struct
  datatype 'a t = Bottom | On of 'a * 'a t
  exception Empty of string
  val empty = Bottom
  fun push (item, rest) = On (item, rest)
  fun pop Bottom = raise Empty "pop"
    | pop (On pair) = pair
  fun secret () = 0
end
