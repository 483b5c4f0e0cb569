# Suspensions: a cell holds a computation until it is first forced, and its result after that.
export delay, ready, force

data State = Pending compute | Ready value

fun delay compute = ref (Pending compute)
fun ready value = ref (Ready value)

fun force cell =
  case !cell of
  | Ready value => value
  | Pending compute => let value = compute () in (cell := Ready value; value)
  end
