fun print (text : string) : unit =
  case !StandardOutput.detour of
    NONE => StandardOutput.write text
  | SOME detour => detour text
