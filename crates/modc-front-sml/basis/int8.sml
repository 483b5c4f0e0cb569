structure Int8 = ShortInt (type t = int8 val bits = 8 val least : t = ~128 val greatest : t = 127)
