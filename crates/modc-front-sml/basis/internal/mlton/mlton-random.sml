(* The generator and its first state are MLton's, so a program with the same size of word draws the same numbers. *)

structure MLton'Random : MLTON_RANDOM =
struct
  val state : word ref = ref 0w13

  fun srand (seed : word) : unit = state := seed
  fun rand () : word = (state := 0w1664525 * !state + 0w1013904223; !state)

  fun readFrom (device : string) : word option =
    let
      val BinPrimIO.RD {readVec, close, ...} = BinaryFiles.openIn device
      val bytes = valOf readVec 4 handle e => (close (); raise e)
    in
      close ();
      SOME (Word8Vector.foldr (fn (byte, w) => w * 0w256 + Word.fromLarge (Word8.toLarge byte)) 0w0 bytes)
    end
    handle SystemErrors.Io _ => NONE | SystemErrors.SysErr _ => NONE

  fun seed () : word option = readFrom "/dev/random"
  fun useed () : word option = readFrom "/dev/urandom"

  (* Characters are the digits of random words in base 62. `span` is the most that `digits` could be. *)
  val (digits, span) : word ref * word ref = (ref 0w0, ref 0w0)

  fun alphaNumChar () : char =
    let
      val () = if !span < 0w62 then (digits := rand (); span := Word.notb 0w0) else ()
      val digit = Word.toInt (!digits mod 0w62)
    in
      digits := !digits div 0w62;
      span := !span div 0w62;
      Bytes.char ("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz", digit)
    end

  fun alphaNumString (length : int) : string = CharVector.tabulate (length, fn _ => alphaNumChar ())
end
