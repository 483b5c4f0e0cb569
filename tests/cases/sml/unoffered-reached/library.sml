structure Library =
struct
  fun weak tag x = let fun make () = MLton.Weak.new x in (tag, make ()) end
  fun unused () = MLton.World.load "world"
end
