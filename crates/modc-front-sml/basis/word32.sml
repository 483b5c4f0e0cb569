structure Word32 = NarrowWord (type t = word32 val wordSize = 32 val mask = 0wxFFFFFFFF val signBit = 0wx80000000)
