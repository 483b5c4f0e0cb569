fun short #[] = 0 | short #[_] = 1 | short #[_, _, _] = 3
fun inner #[true, _] = 0 | inner #[_, true] = 1 | inner #[true, true] = 2 | inner _ = 3
fun whole (#[] | #[_]) = 0 | whole _ = 1
