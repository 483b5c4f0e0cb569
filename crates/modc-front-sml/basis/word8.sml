structure Word8 = NarrowWord (type t = word8 val wordSize = 8 val mask = 0wxFF val signBit = 0wx80)
