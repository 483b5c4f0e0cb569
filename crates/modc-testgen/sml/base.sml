structure Base = struct
  exception Fuel
  val fuel = ref 2000
  fun refill () : unit = fuel := 2000
  (* Whatever takes a function out of a cell passes through here, so that no loop is endless. *)
  fun burning (x : 'a) : 'a = if !fuel = 0 then raise Fuel else (fuel := !fuel - 1; x)
  fun identity (x : 'a) : 'a = x
  (* The identity, though no analysis can tell. *)
  fun hide (x : 'a) : 'a = if !fuel < 0 then hd (rev [x, hide x]) else x
  (* The identity too, but too large for `auto` to clone, and by way of a capture, so that its callers get `unknown`. *)
  fun opaque (x : 'a) : 'a = if !fuel >= 0 then (fn () => x) () else x before ignore [
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x,
    x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x]
  (* These are too large to clone as well, so they meet unboxed values without knowing their types. *)
  fun rebuilt (a : 'a array, v : 'a vector, r : 'a ref, (x, y) : 'a * 'b) : 'a array * 'a vector * 'a ref * ('b * 'a) =
    let
      val () = if !fuel < 0 then ignore [
        a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a,
        a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a,
        a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a,
        a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a,
        a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a] else ()
      val copy = Array.array (Array.length a + 1, !r)
    in
      Array.appi (fn (i, z) => Array.update (copy, i + 1, z)) a;
      if Array.length a > 0 then Array.update (a, 0, x) else ();
      r := Array.sub (copy, Array.length a);
      (copy, Vector.concat [v, Vector.fromList [x]], ref x, (y, x))
    end
  fun line (text : string) : unit = print (text ^ "\n")
  fun trace (show : 'a -> string) (x : 'a) : 'a = (line (show x); x)
  fun cut (text : string) : string = if size text > 20 then substring (text, size text - 20, 20) else text
  fun few (items : 'a list) : 'a list = if length items > 5 then List.take (items, 5) else items
  fun join (texts : string list) : string = "<" ^ String.concatWith "," texts ^ ">"
  fun list (show : 'a -> string) (items : 'a list) : string = join (map show items)
  fun option (show : 'a -> string) (x : 'a option) : string = case x of NONE => "none" | SOME x => "some " ^ show x
  fun bool (x : bool) : string = if x then "yes" else "no"
  fun called (x : 'a) (show : 'b -> string) (f : 'a -> 'b) : string = show (f x) handle e => exnName e
  (* Exact, and the same in every implementation. *)
  fun real (x : real) : string =
    if Real.isNan x then "nan"
    else if Real.signBit x then "-" ^ real (Real.abs x)
    else if not (Real.isFinite x) then "inf"
    else if x <= 0.0 then "0"
    else
      let val {man, exp} = Real.toManExp x
      in Int.toString (floor (man * 9007199254740992.0)) ^ "p" ^ Int.toString exp end
  end
