structure Int32 = ShortInt (type t = int32 val bits = 32 val least : t = ~2147483648 val greatest : t = 2147483647)
