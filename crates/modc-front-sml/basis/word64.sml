structure Word64 = MachineWord (type t = word64 val wordSize = 64)

structure LargeWord = Word64
structure SysWord = Word64
