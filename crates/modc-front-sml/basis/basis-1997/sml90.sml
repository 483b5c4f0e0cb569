signature SML90 =
sig
  type instream
  type outstream

  exception Abs
  exception Diff
  exception Exp
  exception Floor
  exception Interrupt
  exception Io of string
  exception Ln
  exception Mod
  exception Neg
  exception Ord
  exception Prod
  exception Quot
  exception Sqrt
  exception Sum

  val arctan : real -> real
  val cos : real -> real
  val exp : real -> real
  val ln : real -> real
  val sin : real -> real
  val sqrt : real -> real

  val chr : int -> string
  val ord : string -> int
  val explode : string -> string list
  val implode : string list -> string

  val std_in : instream
  val open_in : string -> instream
  val input : instream * int -> string
  val lookahead : instream -> string
  val end_of_stream : instream -> bool
  val close_in : instream -> unit

  val std_out : outstream
  val open_out : string -> outstream
  val output : outstream * string -> unit
  val close_out : outstream -> unit
end

(* The initial basis of the 1990 Definition. *)
structure SML90 :> SML90 =
struct
  type instream = TextIO.instream
  type outstream = TextIO.outstream

  exception Abs = Overflow and Diff = Overflow and Exp = Overflow and Floor = Overflow
  exception Neg = Overflow and Prod = Overflow and Quot = Overflow and Sum = Overflow
  exception Mod = Div
  exception Interrupt and Ln and Ord and Sqrt and Io of string

  val arctan = Math.atan
  val cos = Math.cos
  val sin = Math.sin
  fun exp (x : real) : real = let val power = Math.exp x in if Float.isFinite power then power else raise Exp end
  fun ln (x : real) : real = if x > 0.0 then Math.ln x else raise Ln
  fun sqrt (x : real) : real = if x < 0.0 then raise Sqrt else Math.sqrt x

  fun chr (code : int) : string = str (Char.chr code)
  fun ord (s : string) : int = if s = "" then raise Ord else Char.ord (String.sub (s, 0))
  fun explode (s : string) : string list = map str (String.explode s)
  val implode = concat

  fun attempt (action : 'a -> 'b, argument : 'a, complaint : string) : 'b =
    action argument handle IO.Io _ => raise Io complaint

  val std_in = TextIO.stdIn
  fun open_in (name : string) : instream = attempt (TextIO.openIn, name, "Cannot open " ^ name)
  fun input (wanted : instream * int) : string = attempt (TextIO.inputN, wanted, "Input stream is closed")
  fun lookahead (stream : instream) : string = case TextIO.lookahead stream of SOME c => str c | NONE => ""
  fun end_of_stream (stream : instream) : bool = TextIO.endOfStream stream handle IO.Io _ => true
  val close_in = TextIO.closeIn

  val std_out = TextIO.stdOut
  fun open_out (name : string) : outstream = attempt (TextIO.openOut, name, "Cannot open " ^ name)
  fun output (given : outstream * string) : unit = attempt (TextIO.output, given, "Output stream is closed")
  val close_out = TextIO.closeOut
end
