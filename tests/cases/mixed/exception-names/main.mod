# A second name for an exception is a member of the import, and means the same constructor as the first.
import Faults

do println (try Faults.raising 0 catch Faults.Code n => n end, try Faults.raising 0 catch Faults.Status n => n end)
do println (try Faults.raising 1 catch Faults.TooLarge => "too large" end)
do println (try Faults.raising 2 catch Faults.Broken text => text end)
do println (Faults.catching (fn _ => raise Faults.Status 3), Faults.catching (fn _ => raise Faults.TooLarge))
do println (Faults.catching (fn _ => raise Faults.Broken "four"))
