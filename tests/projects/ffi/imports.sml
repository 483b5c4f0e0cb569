structure Hidden :> sig type small type 'a samples val small : small val samples : real array -> 'a samples end =
struct
  type small = Int8.int
  type 'a samples = real array
  val small : small = ~3
  fun samples a = a
end

val (counter, setCounter) = _symbol "counter" external : (unit -> C_Int.t) * (C_Int.t -> unit);
val (shared, setShared) = _symbol "shared" alloc private : (unit -> C_Int.t) * (C_Int.t -> unit);
val _ = _symbol "only_here" alloc : (unit -> C_Int.t) * (C_Int.t -> unit);
val counterAddress = _address "counter" : C_Pointer.t;
val realAt = _symbol * : C_Pointer.t -> (unit -> real) * (real -> unit);
val ratio = _address "ratio" public : C_Pointer.t;
val (stdout, _) = _symbol "stdout" : (unit -> C_Pointer.t) * (C_Pointer.t -> unit);
val fileno = _import "fileno" : C_Pointer.t -> C_Int.t;

val bump = _import "bump" reentrant : unit -> unit;
val echoInt = _import "echo" : int -> int;
val echoWord = _import "echo" : word -> Word64.word;
val widen = _import "widen" : Hidden.small -> C_Int.t;
val scale = _import "scale" : real array * int * real -> unit;
val scaleHidden = _import "scale" : unit Hidden.samples * int * real -> unit;
val count16 = _import "count16" : Int16Array.array * int -> unit;
val sum32 = _import "sum32" pure : Real32.real vector * int -> Real32.real;
val sumArray = _import "sum32" pure : Real32.real array * int -> Real32.real;
val reverse = _import "reverse64" : int array -> unit;
val flip = _import "flip" : bool array * int -> unit;
val fill = _import "fill" : C_Int.t ref * real ref * char ref * bool ref * C_Pointer.t ref -> unit;
val copy = _import "memcpy" : CharArray.array * char vector * C_Size.t -> unit;
val call = _import * : C_Pointer.t -> real * real -> real;
val pow = _address "pow" : C_Pointer.t;

functor Negation (val by : real) =
struct
  fun apply xs = (_import "scale" : real array * int * real -> unit;) (xs, Array.length xs, ~ by)
end
