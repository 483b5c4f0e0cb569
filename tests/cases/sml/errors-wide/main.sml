val euro = "\u20AC"
val code = ord #"\256"
val size = String.size ("a" : WideString.string)
