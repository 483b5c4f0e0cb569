structure Word16 = MachineWord (type t = word16 val wordSize = 16)
