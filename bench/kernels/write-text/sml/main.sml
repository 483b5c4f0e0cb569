(* Writes a table of numbers and words to a file, and prints a hash of that file. *)

val names = Vector.fromList ["ash", "birch", "cedar", "hawthorn", "horse chestnut", "oak", "willow"]

fun row (file : TextIO.outstream, i : int) : unit =
  let
    fun put text = (TextIO.output (file, text); TextIO.output1 (file, #"\t"))
    fun bar n = if n = 0 then () else (TextIO.output1 (file, #"*"); bar (n - 1))
  in
    put (Int.toString i);
    put (Int.toString (i * 7919 - 500000000));
    put (StringCvt.padLeft #"0" 8 (Word32.toString (Word32.fromInt i * 0wx9E3779B1)));
    put (Vector.sub (names, i mod 7));
    if i mod 4 = 0 then
      (put (Real.fmt (StringCvt.FIX (SOME 3)) (real i / 7.0)); put (Real.toString (1.0 / real (i + 3))))
    else ();
    bar (i mod 60);
    TextIO.output (file, "\n")
  end

fun main () : unit =
  let
    val name = OS.FileSys.tmpName ()
    fun table () =
      let
        val file = TextIO.openOut name
        fun loop i = if i < 100000 then (row (file, i); loop (i + 1)) else TextIO.closeOut file
      in
        loop 0
      end
    fun mix (c, hash) = hash * 0w31 + Word32.fromInt (ord c)
    fun hashOf (file, hash) =
      case TextIO.input file of
        "" => hash before TextIO.closeIn file
      | text => hashOf (file, CharVector.foldl mix hash text)
  in
    app table (List.tabulate (10, ignore));
    print (Word32.toString (hashOf (TextIO.openIn name, 0w0)) ^ "\n");
    OS.FileSys.remove name
  end
