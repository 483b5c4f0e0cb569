fun print (text : string) : unit =
  case !StandardOutput.detour of
    SOME detour => detour text
  | NONE =>
      StandardOutput.write text
      handle cause => raise SystemErrors.Io {name = StandardOutput.name, function = "flushOut", cause = cause}
