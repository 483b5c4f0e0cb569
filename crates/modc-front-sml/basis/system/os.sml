structure OS :> OS
  where type syserror = SystemErrors.syserror
  where type IO.iodesc = OSIO.iodesc
  where type Process.status = OSProcess.status
  where type FileSys.dirstream = OSFileSys.dirstream
  where type FileSys.access_mode = OSFileSys.access_mode =
struct
  structure FileSys = OSFileSys
  structure IO = OSIO
  structure Path = OSPath
  structure Process = OSProcess

  exception SysErr = SystemErrors.SysErr
  open ErrorNames
end
