val greatest : Real32.real = 3.4028235E38
val wide : real = 1E39
val beyond : Real32.real = ~1E39
