(*@ replaces IO *)
structure IO_1997 = struct open IO exception TerminatedStream end

(* The empty string stands for the end of the input. *)
(*@ replaces TextIO *)
structure TextIO_1997 = struct
  open TextIO
  fun inputLine (stream : instream) : string = getOpt (TextIO.inputLine stream, "")
  structure StreamIO = struct
    open StreamIO
    fun inputAll (stream : instream) : string = #1 (TextIO.StreamIO.inputAll stream)
    fun inputLine (stream : instream) : string * instream = getOpt (TextIO.StreamIO.inputLine stream, ("", stream))
  end
end

(*@ replaces BinIO *)
structure BinIO_1997 = struct
  open BinIO
  structure StreamIO = struct
    open StreamIO
    fun inputAll (stream : instream) : vector = #1 (BinIO.StreamIO.inputAll stream)
  end
end
