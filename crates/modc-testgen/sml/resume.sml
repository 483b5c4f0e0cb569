structure Resume = struct
  structure Cont = MLton.Cont
  structure Thread = MLton.Thread
  datatype point = Open | Taken of bool Cont.t | Used
  (* Those of the innermost `twice` and `both` in the running thread. *)
  val point : point ref ref = ref (ref Used)
  val partner : Thread.Runnable.t option ref ref = ref (ref NONE)
  (* The first of these in a `twice` returns a second time, with `true`. *)
  fun pause () : bool = case !(!point) of Open => Cont.callcc (fn k => (!point := Taken k; false)) | _ => false
  fun twice (body : unit -> 'a) : 'a list =
    let val (outer, own, results) = (!point, ref Open, ref [])
    in
      point := own; (results := body () :: !results) handle e => (point := outer; raise e);
      case !own of Taken k => (own := Used; Cont.throw (k, true)) | _ => (point := outer; rev (!results))
    end
  fun yield () : unit =
    case (!point, !partner) of
      (own, cell as ref (SOME other)) =>
        (Thread.switch (fn self => (cell := SOME (Thread.prepare (self, ())); other)); point := own; partner := cell)
    | _ => ()
  (* Runs the two in turn, from one `yield` to the next. *)
  fun both (first : unit -> 'a, second : unit -> unit) : 'a =
    let
      val (outerPoint, outerPartner, cell) = (!point, !partner, ref NONE)
      fun enter () = (point := ref Used; partner := cell)
      fun run () =
        (enter (); second () handle e => print (exnName e); Thread.switch (fn _ => valOf (!cell) before cell := NONE))
      fun finish () = if isSome (!cell) then (yield (); finish ()) else (point := outerPoint; partner := outerPartner)
    in
      cell := SOME (Thread.prepare (Thread.new run, ())); enter ();
      (first () handle e => (finish (); raise e)) before finish ()
    end
  fun under (depth : int) (action : unit -> 'a) : 'a =
    if depth = 0 then action () else #1 (Base.hide (under (depth - 1) action, depth))
  end
