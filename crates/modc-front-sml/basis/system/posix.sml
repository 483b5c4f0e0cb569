structure Posix :> POSIX
  where type Signal.signal = PosixSignal.signal
  where type FileSys.dirstream = OSFileSys.dirstream
  where type FileSys.access_mode = OSFileSys.access_mode =
struct
  structure Error = PosixError
  structure Signal = PosixSignal
  structure Process = PosixProcess
  structure ProcEnv = PosixProcEnv
  structure FileSys = PosixFileSys
  structure IO = PosixIO
  structure SysDB = PosixSysDB
  structure TTY = PosixTTY
end
