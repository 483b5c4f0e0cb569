import Base
import Fuel
val (call1, install2) = let hook3 = ref (fn { m = f4, x = _, z = x5 } => (f4 0 f4 (f4 106 x5 0))) in (fn x15 => (Fuel.burn (); !hook3 x15), fn f16 => hook3 := f16)
export call1, install2
fun go55 x56 x57 () x58 x59 x60 x61 x62 x63 x64 x65 x66 x67 x68 x69 x70 x71 x72 x73 =
    if x56 <= 0 then 0
    else (Base.hide go55 (x56 - 1) 0 (call1 { z = 0, x = 0, m = (fn x81 x82 ((3) as x83) => x56), b = 0 }) 0 0 0 0 0 0 7 0 0 0 0 0 0 0 0 0)
export go55
