structure Int16 = NarrowInt (type t = int16 val bits = 16 val least = ~32768 val greatest = 32767)
