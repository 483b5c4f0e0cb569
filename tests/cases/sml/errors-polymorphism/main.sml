val functions = (fn x => x + 1) = (fn x => x);
val reals = [1.0] = [2.0];
datatype holder = Holder of unit -> unit
fun holders (a : holder) = a = a;
fun rigid (x : 'a) = x = x;
fun tooGeneral (x : 'a) : int = x;
fun different (x : 'a, y : 'b) = [x, y];
val restricted = let val cell = ref [] in cell := [1]; cell := ["one"] end;
val 'a expansive : 'a list ref = ref [];
fun unsettled r = #name r;
val texts = "a" + "b";
val mixed = 1 + 2.0;
fun double x = x + x;
val defaulted = double 1.5;
val tooLarge = 0w256 : Word8.word;
val tooLargeToo = 4 : Int3.int;
val escapes = let datatype inner = Inner in Inner end;
abstype secret = Secret of real with val secret = Secret 1.0 end
val secrets = secret = secret;
