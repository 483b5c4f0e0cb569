structure Word32 = MachineWord (type t = word32 val wordSize = 32)
