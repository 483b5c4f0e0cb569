(* Calls of C functions that report a failure through `errno`, which becomes SysErr. *)

structure SystemCall =
struct
  val getErrno = _import "modc_c_errno" : unit -> C.int;
  val setErrno = _import "modc_c_set_errno" : C.int -> unit;

  fun errorText (error : int) : string = C.string (StandardOutput.strerror (C.fromInt error))
  fun fail (error : int) : 'a = raise StandardOutput.systemError error

  fun isError (wanted : int, SystemErrors.SysErr (_, SOME (SystemErrors.Errno error))) : bool = error = wanted
    | isError _ = false

  val poll = _prim "poll" : unit -> unit
  (* Whether a call is made again after a signal has interrupted it. *)
  val restarts = ref true

  (* Makes a call that fails by giving this value. With `errno` left at zero the value is a result like any other. *)
  fun failingWith (failure : int, call : unit -> int) : int =
    let
      val result = (setErrno 0; call ())
      val error = if result = failure then C.toInt (getErrno ()) else 0
    in
      poll ();
      if error = 0 then result
      else if error = _const "EINTR" andalso !restarts then failingWith (failure, call)
      else fail error
    end

  fun int (call : unit -> int) : int = failingWith (~1, call)
  fun unit (call : unit -> C.int) : unit = ignore (int (fn () => C.toInt (call ())))
  fun pointer (call : unit -> pointer) : pointer = C.fromInt (failingWith (0, fn () => C.toInt (call ())))

  (* A string to pass, in which C would stop reading at a zero byte. *)
  fun text (name : string) : string =
    let
      fun from (i : int) : string =
        if i = size name then name else if Bytes.char (name, i) = #"\000" then fail (_const "EINVAL") else from (i + 1)
    in
      from 0
    end
end
