structure MLton'Rusage : MLTON_RUSAGE =
struct
  type t = {utime : Time.time, stime : Time.time}

  val measureGC = Heap.time
  (* A program that has this structure is likely to ask. *)
  val () = measureGC true

  fun renamed ({usr, sys} : {usr : Time.time, sys : Time.time}) : t = {utime = usr, stime = sys}

  fun rusage () : {children : t, gc : t, self : t} =
    { children = renamed (Times.usedByChildren ())
    , gc = { utime = Time.fromMicroseconds (Heap.userMicroseconds ())
           , stime = Time.fromMicroseconds (Heap.systemMicroseconds ()) }
    , self = renamed (Times.used ()) }
end
