functor Twice (S : STEP) =
struct
  val given = S.show S.value
  structure S = Step (S)
  structure First = S
  structure S = Step (S)
  structure Inner = struct structure S = Step (S) structure S = Step (S) end
  open S
end
