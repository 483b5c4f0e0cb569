import List
import Vault

fun length xs = 0
do lenght []
do map length []
do List.fold_l
do Lst.map
do Array.make 1 0
do (Vault.secret, Vault.dor, Vault.Bras, Vault.Inner.y, Vault.Outer.x, Vault.Inner.K)
do (True, Sum 1, List, _, @show)
fun early _ = late
val late = late
do (let inner = 1 in inner) + inner
