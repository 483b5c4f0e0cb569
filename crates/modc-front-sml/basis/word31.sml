structure Word31 = NarrowWord (type t = word31 val wordSize = 31 val mask = 0wx7FFFFFFF val signBit = 0wx40000000)
