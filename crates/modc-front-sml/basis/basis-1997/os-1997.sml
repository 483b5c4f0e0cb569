(*@ replaces OS *)
structure OS_1997 = struct
  open OS
  structure FileSys = struct
    open FileSys
    fun readDir (folder : dirstream) : string = getOpt (OS.FileSys.readDir folder, "")
  end
  structure Path = struct
    open Path
    fun mkAbsolute (path : string, base : string) : string = OS.Path.mkAbsolute {path = path, relativeTo = base}
    fun mkRelative (path : string, base : string) : string = OS.Path.mkRelative {path = path, relativeTo = base}
  end
end

(*@ replaces Timer *)
structure Timer_1997 = struct
  open Timer
  fun checkCPUTimer (timer : cpu_timer) : {usr : Time.time, sys : Time.time, gc : Time.time} =
    let val {usr, sys} = Timer.checkCPUTimer timer in {usr = usr, sys = sys, gc = checkGCTime timer} end
end
