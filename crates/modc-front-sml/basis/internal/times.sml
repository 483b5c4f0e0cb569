(* Times as the kernel counts them. *)

structure Times =
struct
  fun fromSeconds (seconds : int) : Time.time = Time.fromSeconds (IntInf.fromInt seconds)
  fun toSeconds (t : Time.time) : int = IntInf.toInt (Time.toNanoseconds t div 1000000000)

  (* Reads seconds, and then a count of some fraction of one. *)
  fun get (record : bytes, offset : int, fraction : intinf -> Time.time) : Time.time =
    Time.+ (fromSeconds (Kernel.Struct.get (record, offset, 8)),
            fraction (IntInf.fromInt (Kernel.Struct.get (record, offset + 8, 8))))

  (* The processor time of this process, or for ~1 of its children. *)
  fun used (who : int) : {usr : Time.time, sys : Time.time} =
    let
      val usage = Kernel.Struct.new 144
    in
      ignore (Kernel.call2 (Call.getrusage, Kernel.int who, Kernel.buffer usage));
      {usr = get (usage, 0, Time.fromMicroseconds), sys = get (usage, 16, Time.fromMicroseconds)}
    end

  (* Sets when a file was last read and written, by default to now. *)
  fun stamp (name : string, times : (Time.time * Time.time) option) : unit =
    ignore (Kernel.call2 (Call.utime, Kernel.path name,
      case times of
        SOME (read, written) => Kernel.buffer (Kernel.Struct.ofPair (toSeconds read, toSeconds written))
      | NONE => Kernel.int 0))

  fun sleep (t : Time.time) : unit =
    if Time.<= (t, Time.zeroTime) then ()
    else
      let val left = Kernel.Struct.ofPair (toSeconds t, IntInf.toInt (Time.toNanoseconds t mod 1000000000))
      in ignore (Kernel.call2 (Call.nanosleep, Kernel.buffer left, Kernel.buffer left)) end
end
