structure Allocator :> sig type t val roundTrip : t * real -> real end =
struct
  type t = Word64.word * Word64.word -> MLton.Pointer.t
  fun roundTrip (allocate : t, x : real) : real =
    let
      val cells : MLton.Pointer.t = allocate (0w2, 0w8)
    in
      MLton.Pointer.setReal64 (cells, 1, x);
      MLton.Pointer.getReal64 (cells, 0) + MLton.Pointer.getReal64 (cells, 1)
    end
end
