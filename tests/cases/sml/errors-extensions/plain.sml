val #[a] = #[1]
_overload f : 'a -> 'a as Int.abs
