structure Int31 = NarrowInt (type t = int31 val bits = 31 val least = ~1073741824 val greatest = 1073741823)
