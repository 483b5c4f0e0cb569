functor Outer (val text : string) : sig val changed : string val count : int end =
  Vectors (val text = text val change = String.map Char.toUpper)
