structure Library =
struct
  fun poly tag x = let fun make () = MLton.CharArray.toPoly x in (tag, make ()) end
  fun unused () = MLton.World.load "world"
end
