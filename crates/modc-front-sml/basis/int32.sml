structure Int32 = NarrowInt (type t = int32 val bits = 32 val least = ~2147483648 val greatest = 2147483647)
