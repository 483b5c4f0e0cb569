structure OS : OS =
struct
  structure FileSys = OSFileSys
  structure IO = OSIO
  structure Path = OSPath
  structure Process = OSProcess

  exception SysErr = SystemErrors.SysErr
  open ErrorNames
end
