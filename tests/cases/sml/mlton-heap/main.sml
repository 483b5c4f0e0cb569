fun say label truth = print (label ^ ": " ^ Bool.toString truth ^ "\n")
structure Statistics = MLton.GC.Statistics

val count = length (CommandLine.arguments ()) + 100
fun copies () = List.tabulate (count, fn _ => List.tabulate (count, Int.toString))
val first = copies ()
val whole = MLton.size first
val () = MLton.share first
val () = say "sharing shrinks" (MLton.size first * 20 < whole)
val () = say "and keeps the value" (first = copies ())

val cells = Vector.tabulate (2, fn _ => ref (List.tabulate (count, real)))
val () = MLton.shareAll ()
val () = Vector.sub (cells, 0) := []
val () = say "cells stay apart" (length (! (Vector.sub (cells, 1))) = count)

datatype ring = Ring of ring option ref
val link = ref NONE
val () = link := SOME (Ring link)
val () = (MLton.share link; say "a cycle has a size" (MLton.size link > 0 andalso MLton.size link < 100))
val () = say "an integer has none" (MLton.size count = 0)

val majors = Statistics.numMarkCompactGCs ()
val () = (MLton.GC.collect (); MLton.GC.pack (); MLton.GC.unpack ())
val () = say "collections are counted" (Statistics.numMarkCompactGCs () >= majors + 3)
val () = say "live data is counted" (MLton.sizeAll () >= MLton.size first andalso Statistics.bytesAllocated () >= whole)
val () = (MLton.GC.setSummary true; MLton.GC.setMessages true; MLton.GC.collect ())
