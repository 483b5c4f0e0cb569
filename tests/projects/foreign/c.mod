foreign "cbrt" cube_root : float -> float
foreign strlen : string -> long
foreign "strchr" from : string -> int -> string
foreign "strchr" find : string -> int -> string option
foreign next : void -> int
foreign negate : int -> int
foreign shifted : long -> int -> long
foreign say : string -> void
foreign weigh : int -> long -> float -> int -> long -> int -> long -> int -> string -> float -> float

fun twice f x = f (strlen x) + f (strlen x)
