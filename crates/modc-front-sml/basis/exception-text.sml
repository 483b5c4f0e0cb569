(* The runtime knows Div and Subscript by other names. *)
fun exnName (e : exn) : string =
  let
    val declaredName = _prim "exception_name" : exn -> string
  in
    case e of
      Div => "Div"
    | Subscript => "Subscript"
    | _ => declaredName e
  end

fun exnMessage (e : exn) : string =
  let
    fun ask (messager :: older : (exn -> string option) list) : string =
          (case messager e of SOME message => message | NONE => ask older)
      | ask [] =
          case e of
            Fail message => "Fail: " ^ message
          | SystemErrors.SysErr (message, _) => "SysErr: " ^ message
          | SystemErrors.Io {name, function, cause} =>
              concat ["Io: ", function, " \"", name, "\" failed with ", exnMessage cause]
          | _ => exnName e
  in
    ask (!SystemErrors.messagers)
  end
