fun square x = x * x;
fun name r = #name r;
signature S = sig end
val () = print (name {name = Real.toString (square 1.5), age = 1} ^ "\n")
