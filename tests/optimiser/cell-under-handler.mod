# A handler sees the last write to a reference, which therefore stays in the heap.
# has: store
import Lib.Input
do let last = ref 0 in
   let fun loop i = (last := i; 100 / (Input.size - i); loop (i + 1)) in
   try loop 0 catch DivideByZero => println !last end
