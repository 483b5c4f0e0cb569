(* The loops over vectors, arrays and slices. Each calls its argument itself, and not by way of a more general loop, so
   that a copy which is specialised to that argument makes direct calls. *)

functor Traversals (S : READABLE) =
struct
  fun appi (f : int * 'a S.elem -> unit) (s : 'a S.sequence) : unit =
    let
      val n = S.length s
      fun loop i = if i < n then (f (i, S.sub (s, i)); loop (i + 1)) else ()
    in
      loop 0
    end

  fun app (f : 'a S.elem -> unit) (s : 'a S.sequence) : unit =
    let
      val n = S.length s
      fun loop i = if i < n then (f (S.sub (s, i)); loop (i + 1)) else ()
    in
      loop 0
    end

  fun foldli (f : int * 'a S.elem * 'b -> 'b) (init : 'b) (s : 'a S.sequence) : 'b =
    let
      val n = S.length s
      fun loop (i, result) = if i < n then loop (i + 1, f (i, S.sub (s, i), result)) else result
    in
      loop (0, init)
    end

  fun foldl (f : 'a S.elem * 'b -> 'b) (init : 'b) (s : 'a S.sequence) : 'b =
    let
      val n = S.length s
      fun loop (i, result) = if i < n then loop (i + 1, f (S.sub (s, i), result)) else result
    in
      loop (0, init)
    end

  fun foldri (f : int * 'a S.elem * 'b -> 'b) (init : 'b) (s : 'a S.sequence) : 'b =
    let fun loop (i, result) = if i >= 0 then loop (i - 1, f (i, S.sub (s, i), result)) else result
    in loop (S.length s - 1, init) end

  fun foldr (f : 'a S.elem * 'b -> 'b) (init : 'b) (s : 'a S.sequence) : 'b =
    let fun loop (i, result) = if i >= 0 then loop (i - 1, f (S.sub (s, i), result)) else result
    in loop (S.length s - 1, init) end

  fun findi (test : int * 'a S.elem -> bool) (s : 'a S.sequence) : (int * 'a S.elem) option =
    let
      val n = S.length s
      fun loop i =
        if i < n then let val x = S.sub (s, i) in if test (i, x) then SOME (i, x) else loop (i + 1) end else NONE
    in
      loop 0
    end

  fun find (test : 'a S.elem -> bool) (s : 'a S.sequence) : 'a S.elem option =
    let
      val n = S.length s
      fun loop i = if i < n then let val x = S.sub (s, i) in if test x then SOME x else loop (i + 1) end else NONE
    in
      loop 0
    end

  fun exists (test : 'a S.elem -> bool) (s : 'a S.sequence) : bool =
    let
      val n = S.length s
      fun loop i = i < n andalso (test (S.sub (s, i)) orelse loop (i + 1))
    in
      loop 0
    end

  fun all (test : 'a S.elem -> bool) (s : 'a S.sequence) : bool =
    let
      val n = S.length s
      fun loop i = i >= n orelse (test (S.sub (s, i)) andalso loop (i + 1))
    in
      loop 0
    end

  fun collate (compare : 'a S.elem * 'a S.elem -> order) (a : 'a S.sequence, b : 'a S.sequence) : order =
    let
      val m = S.length a
      val n = S.length b
      fun loop i =
        if i >= m then (if m = n then EQUAL else LESS)
        else if i >= n then GREATER
        else
          case compare (S.sub (a, i), S.sub (b, i)) of
            EQUAL => loop (i + 1)
          | unequal => unequal
    in
      loop 0
    end
end

functor Mapping (structure S : READABLE structure V : STORAGE) =
struct
  fun mapi (f : int * 'a S.elem -> 'b V.elem) (s : 'a S.sequence) : 'b V.sequence =
    if S.length s = 0 then V.empty ()
    else
      let
        val (n, first) = (S.length s, f (0, S.sub (s, 0)))
        val v = V.make (n, first)
        fun loop i = if i < n then (V.set (v, i, f (i, S.sub (s, i))); loop (i + 1)) else v
      in
        V.set (v, 0, first);
        loop 1
      end

  fun map (f : 'a S.elem -> 'b V.elem) (s : 'a S.sequence) : 'b V.sequence =
    if S.length s = 0 then V.empty ()
    else
      let
        val (n, first) = (S.length s, f (S.sub (s, 0)))
        val v = V.make (n, first)
        fun loop i = if i < n then (V.set (v, i, f (S.sub (s, i))); loop (i + 1)) else v
      in
        V.set (v, 0, first);
        loop 1
      end
end

functor Modifying (structure S : READABLE val set : 'a S.sequence * int * 'a S.elem -> unit) =
struct
  fun modifyi (f : int * 'a S.elem -> 'a S.elem) (s : 'a S.sequence) : unit =
    let
      val n = S.length s
      fun loop i = if i < n then (set (s, i, f (i, S.sub (s, i))); loop (i + 1)) else ()
    in
      loop 0
    end

  fun modify (f : 'a S.elem -> 'a S.elem) (s : 'a S.sequence) : unit =
    let
      val n = S.length s
      fun loop i = if i < n then (set (s, i, f (S.sub (s, i))); loop (i + 1)) else ()
    in
      loop 0
    end
end
