functor Show (Items : STACK) =
struct
  fun top show stack = show (#1 (Items.pop stack))
end
