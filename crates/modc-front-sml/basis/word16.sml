structure Word16 = NarrowWord (type t = word16 val wordSize = 16 val mask = 0wxFFFF val signBit = 0wx8000)
