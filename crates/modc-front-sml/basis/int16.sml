structure Int16 = ShortInt (type t = int16 val bits = 16 val least : t = ~32768 val greatest : t = 32767)
