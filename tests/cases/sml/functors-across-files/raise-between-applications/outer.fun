functor Outer () =
struct
  val () = OS.Process.atExit (fn () => print "at exit\n")
  structure A = Guard (val limit = 1)
  val () = print "between\n"
  structure B = Guard (val limit = 2)
  val () = print "not reached\n"
end
