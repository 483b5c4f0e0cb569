(* A datatype inside a function may give the function's type variables to a type of the functor's parameter. *)
functor Boxed (eqtype 'a t val box : 'a -> 'a t val unbox : 'a t -> 'a) =
struct
  fun through (x : 'a) =
    let datatype held = Held of 'a t | Empty
    in case Held (box x) of Held y => unbox y | Empty => x end
  fun same (x : ''a, y) =
    let datatype held = Held of ''a t * int
    in Held (box x, 1) = Held (box y, 1) end
end
structure Listed = Boxed (type 'a t = 'a list fun box x = [x] val unbox = hd)
structure Plain = Boxed (type 'a t = 'a fun box x = x fun unbox x = x)
val () = print (Listed.through "one " ^ Real.toString (Plain.through 2.5) ^ "\n")
val () = print (Bool.toString (Listed.same ("a", "a")) ^ " " ^ Bool.toString (Plain.same (1, 2)) ^ "\n")
