structure Fourier =
struct
  fun roots (count : int) : Complex.t array =
    Array.tabulate (count div 2, fn i =>
      let val angle = ~2.0 * Math.pi * real i / real count in Complex.make (Math.cos angle, Math.sin angle) end)

  (* In place, by decimation in frequency, so the result is in bit-reversed order. It keeps the sum of the norms. *)
  fun transform (data : Complex.t array, roots : Complex.t array) : unit =
    let
      val count = Array.length data
      fun butterflies (i, stop, half, root, step) =
        if i < stop then
          let val (a, b) = (Array.sub (data, i), Array.sub (data, i + half))
          in
            Array.update (data, i, Complex.add (a, b));
            Array.update (data, i + half, Complex.multiply (Complex.subtract (a, b), Array.sub (roots, root)));
            butterflies (i + 1, stop, half, root + step, step)
          end
        else ()
      fun groups (start, half, step) =
        if start < count then (butterflies (start, start + half, half, 0, step); groups (start + 2 * half, half, step))
        else ()
      fun passes (half, step) = if half > 0 then (groups (0, half, step); passes (half div 2, 2 * step)) else ()
      val factor = 1.0 / Math.sqrt (real count)
    in
      passes (count div 2, 1);
      Array.modify (fn z => Complex.scale (z, factor)) data
    end
end
