functor Unfolding (S : STORAGE) =
struct
  fun unfoldi (n : int, seed : 'b, f : int * 'b -> 'a S.elem * 'b) : 'a S.sequence * 'b =
    let
      fun loop (s, i, (x, seed)) = (S.set (s, i, x); if i + 1 < n then loop (s, i + 1, f (i + 1, seed)) else (s, seed))
    in
      Bounds.checkLength n;
      if n = 0 then (S.empty (), seed)
      else let val (x, seed) = f (0, seed) in loop (S.make (n, x), 0, (x, seed)) end
    end
end

structure MLton'Array : MLTON_ARRAY = Unfolding (ArrayStorage)

structure MLton'Vector : MLTON_VECTOR =
struct
  structure Unfold = Unfolding (VectorStorage)
  open Unfold

  exception CreateAlreadyGotVector
  exception CreateVectorNotFull

  (* The vector is made when its first element comes, which says how to pack it. *)
  fun create (n : int) : {done : unit -> 'a vector, sub : int -> 'a, update : int * 'a -> unit} =
    let
      val () = Bounds.checkLength n
      val (vector, filled, isDone) = (ref (VectorStorage.empty ()), ref 0, ref false)
      fun update (i : int, x : 'a) : unit =
        if !isDone orelse i < 0 orelse i > !filled orelse i >= n then raise Subscript
        else
          ( if !filled = 0 then vector := VectorStorage.make (n, x) else ()
          ; VectorStorage.set (!vector, i, x)
          ; if i = !filled then filled := i + 1 else () )
      fun done () : 'a vector =
        if !isDone then raise CreateAlreadyGotVector
        else if !filled < n then raise CreateVectorNotFull
        else (isDone := true; !vector)
      fun sub (i : int) : 'a = if i < !filled then VectorStorage.sub (!vector, i) else raise Subscript
    in
      {done = done, sub = sub, update = update}
    end
end
