(* This folder stands in for the Basis Library, so that it sees the built-in types and the primitives. *)

infix 6 -
infixr 5 ::
infix 4 = <> > >= <=

structure Imports =
struct
  val print = _prim "print" : string -> unit
  fun check (name : string, holds : bool) : unit = (print name; print (if holds then " ok\n" else " WRONG\n"))

  val narrow = _import "narrow" : int8 * int16 * word8 * word16 -> int32;
  val lowInt8 = _import "low_half" : word64 -> int8;
  val lowWord16 = _import "low_half" : word64 -> word16;
  val lowWord32 = _import "low_half" : word64 -> word32;
  val lowBool = _import "low_half" : word64 -> bool;
  val lowChar = _import "low_half" : word64 -> char;
  val negate = _import "negate" cdecl external : int64 -> int64;
  val halve = _import "halve" private : real32 -> real32;
  val choose = _import "choose" impure : bool * char * char -> char;
  val weigh = _import "weigh" : int8 * real32 * word16 * real * int32 * word32 * int64 * string * int8 * int16 * word8 -> real;
  val greeting = _import "greeting" : unit -> pointer;
  val copy = _import "strcpy" : bytes * pointer -> unit;
  val square = _import "counted_square" pure : int32 -> int32;
  val impureSquare = _import "counted_square" : int32 -> int32;
  val first = _import "first_byte" pure : bytes -> char;
  val calls = _import "take_calls" : unit -> int32;
  val setErrno = _import "modc_c_set_errno" : int32 -> unit;
  val errno = _import "modc_c_errno" : unit -> int32;
  val mappings = _import "take_mappings" : unit -> int32;

  val newBytes = _prim "bytes_make" : int -> bytes
  val byte = _prim "bytes_get" : bytes * int -> char
  val set = _prim "ref_set" : 'a ref * 'a -> unit
  fun near (x : real, y : real) : bool = x <= y andalso x >= y
  fun twice f x = f (f x)

  (* Enough live data that the heap must grow. *)
  val kept : bytes list ref = ref []
  fun fill (count : int) : unit =
    case kept of ref others => if count = 0 then () else (set (kept, newBytes 60000 :: others); fill (count - 1))

  fun run () : unit =
    let
      val (buffer, seed) = (newBytes 8, lowWord32 0w0)
      val three = narrow (3, 0, 0w0, 0w0)
    in
      check ("extension", narrow (~128, ~32768, 0w255, 0w65535) = 32894);
      check ("narrow results", lowInt8 0wx1FF = ~1 andalso lowWord16 0wx1FFFF = 0wxFFFF andalso seed = 0w0
                               andalso lowWord32 0wx1FFFFFFFF = 0wxFFFFFFFF andalso lowChar 0wx1FF = #"\255");
      check ("bool", lowBool 0wx100 = true andalso lowBool 0wx80000000 andalso lowBool 0wx100000000 = false);
      check ("int64", negate ~0x7FFFFFFFFFFFFFFF = 0x7FFFFFFFFFFFFFFF);
      check ("real32", (_import "widen" : real32 -> real;) (twice halve 3.0) > 0.74);
      check ("char", choose (true, #"a", #"\200") = #"a" andalso choose (false, #"a", #"\200") = #"\200");
      check ("many", near (weigh (~1, 0.5, 0w2, 0.25, ~3, 0wx80000000, 5, "7", ~8, ~9, 0w200), 2147483841.75));
      check ("buffer", first buffer = #"\000" andalso byte (buffer, 1) = #"\000"
                       andalso (copy (buffer, greeting ()); first buffer = #"h" andalso byte (buffer, 1) = #"i"));
      check ("pure", (square 5; calls () = 0) andalso square three = square three andalso calls () = 1);
      check ("impure", (impureSquare three; impureSquare three = 9) andalso calls () = 2);
      check ("errno", (mappings (); setErrno 7; fill 300; errno () = 7));
      check ("kept", case kept of ref (last :: _) => byte (last, 0) = #"\000" | _ => false);
      if mappings () = 0 then () else print "the heap grew meanwhile\n"
    end
end
