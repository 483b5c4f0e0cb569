import List
import Array as A
import Vault

fun a v = case v of _ => 1 | 0 => 2 end
fun b v = case v of Some 1 | Some 2 => 1 | Some x if x => 2 | Some 2 => 3 | Some _ => 4 | _ => 5 end
fun c v = try v catch { x } => 1 | { x = 1, y } => 2 | { y } => 3 end
fun d v = case v of true => 1 | false => 2 | 0.0 => 3 | -0.0 => 4 | _ => with Vault in 5 end
