# Values that may be missing.

fun is_some option = case option of Some _ => true | None => false end
fun is_none option = case option of Some _ => false | None => true end
fun get option = case option of Some v => v | None => raise Failure "Option.get: there is no value" end
fun default fallback option = case option of Some v => v | None => fallback end
fun map f option = case option of Some v => Some (f v) | None => None end
fun and_then f option = case option of Some v => f v | None => None end
fun filter p option = case option of Some v => if p v then option else None | None => None end
fun iter f option = case option of Some v => (f v; ()) | None => () end
fun to_list option = case option of Some v => [v] | None => [] end
