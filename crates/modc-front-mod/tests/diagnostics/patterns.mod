data Shape = Rect width height | Dot
fun a s = case s of Rect w => w | Dot d => d | Some Rect w h => w + h | Circle r => r end
fun b Some x = x
fun c v = case v of Some x | None => x | None | Some y => y end
