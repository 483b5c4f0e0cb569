structure Int8 = NarrowInt (type t = int8 val bits = 8 val least = ~128 val greatest = 127)
