(* The calls that were under way when the latest exceptions were first raised. Only a program that keeps this history
   tells of its calls and raises, through the code of `src/lower/history.rs`. *)

structure ExceptionHistory =
struct
  val identical = _prim "identical" : exn * exn -> bool

  (* The innermost comes first. A frame is empty until the function that is called has named it. *)
  val frames : string list ref = ref ["<main>"]

  fun current () : string list = !frames
  fun resume (saved : string list) : unit = frames := saved
  fun push () : string list = let val saved = !frames in frames := "" :: saved; saved end
  fun enter (frame : string) : unit = case !frames of _ :: (callers as _ :: _) => frames := frame :: callers | _ => ()

  (* The latest comes first. *)
  val raised : (exn * string list) list ref = ref []

  fun latest (items : 'a list, count : int) : 'a list =
    case (items, count) of
      (_, 0) => []
    | ([], _) => []
    | (item :: rest, _) => item :: latest (rest, count - 1)

  fun framesOf (e : exn, entries : (exn * string list) list) : string list =
    case entries of
      [] => []
    | (other, found) :: rest => if identical (e, other) then found else framesOf (e, rest)

  fun note (e : exn) (place : string) : unit = raised := (e, place :: !frames) :: latest (!raised, 7)
  fun noteAgain (e : exn) (place : string) : unit = case framesOf (e, !raised) of [] => note e place | _ => ()

  fun find (e : exn) : string list = List.filter (fn frame => frame <> "") (framesOf (e, !raised))
end
