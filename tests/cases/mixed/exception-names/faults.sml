structure Faults =
struct
  exception Code of int
  exception Status = Code
  exception TooLarge = Overflow
  exception Broken = Fail
  fun raising 0 = raise Code 7
    | raising 1 = raise Overflow
    | raising _ = raise Fail "text"
  fun catching f = f () handle Code n => n | Overflow => ~1 | Fail text => size text
end
