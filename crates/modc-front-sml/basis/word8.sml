structure Word8 = MachineWord (type t = word8 val wordSize = 8)
