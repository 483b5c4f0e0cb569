(* Writes a file of numbers, and reads it by characters, by lines and with scanners. *)

fun write (name : string) : unit =
  let
    val file = TextIO.openOut name
    fun put i = TextIO.output (file, Int.toString (i * 7919 mod 100003) ^ (if i mod 9 = 8 then "\n" else " "))
  in
    app put (List.tabulate (180000, fn i => i));
    TextIO.closeOut file
  end

fun countWords (file : TextIO.instream) : int =
  let
    fun loop (words, isInWord) =
      case TextIO.input1 file of
        NONE => words
      | SOME c => if c <= #" " then loop (words, false) else loop (if isInWord then words else words + 1, true)
  in
    loop (0, false)
  end

fun countNewlines (file : TextIO.instream) : int =
  let
    fun scan getc source =
      let
        fun loop (source, lines) =
          case getc source of
            NONE => SOME (lines, source)
          | SOME (c, rest) => loop (rest, if c = #"\n" then lines + 1 else lines)
      in
        loop (source, 0)
      end
  in
    valOf (TextIO.scanStream scan file)
  end

fun longestLine (file : TextIO.instream) : int =
  let fun loop most = case TextIO.inputLine file of NONE => most | SOME line => loop (Int.max (most, size line))
  in loop 0 end

fun sumNumbers (file : TextIO.instream) : int =
  let
    fun loop sum =
      case TextIO.scanStream (Int.scan StringCvt.DEC) file of NONE => sum | SOME n => loop ((sum + n) mod 1000000007)
  in
    loop 0
  end

fun main () : unit =
  let
    val name = OS.FileSys.tmpName ()
    fun once read = let val file = TextIO.openIn name in read file before TextIO.closeIn file end
    fun repeat (1, read) = print (Int.toString (once read) ^ "\n")
      | repeat (n, read) = (ignore (once read); repeat (n - 1, read))
  in
    write name;
    app repeat [(60, countWords), (100, countNewlines), (60, longestLine), (15, sumNumbers)];
    OS.FileSys.remove name
  end
