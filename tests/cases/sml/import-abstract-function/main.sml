val calloc = _import "calloc" : Allocator.t;
val () = print (Real.toString (Allocator.roundTrip (calloc, 12.0)) ^ "\n")
