val size = 4096
val roots = Fourier.roots size
val data = Array.tabulate (size, fn i => Complex.make (real (i mod 17), real (i mod 5)))

fun main () : unit =
  let
    fun loop 0 = ()
      | loop n = (Fourier.transform (data, roots); loop (n - 1))
  in
    loop 6000;
    print (Int.toString (round (Array.foldli (fn (i, z, sum) => sum + real (i mod 3) * Complex.norm z) 0.0 data))
           ^ "\n")
  end
