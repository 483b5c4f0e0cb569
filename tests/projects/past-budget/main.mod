# A shrunk random program on which `--cfa equality` goes on merging after its budget is spent.
import List
import Base
import M1
import M2
fun go251 x252 =
    if x252 <= 0 then 0
    else (M1.go55 1 0 () 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0).m.z
export go251
do (go251 1).m
fun go264 x267 x268 f269 =
    if x267 <= 0 then 0
    else (go264 (x267 - 1) (M2.go199 2 0) 0)
  and go265 x277 f278 f279 =
    if x277 <= 0 then 0
    else 0
  and go266 x287 x288 f289 f290 =
    if x287 <= 0 then 0
    else 0
export go264, go265, go266
fun f421 x422 x423 _ =
    (M2.go199 1 0)
do (f421 0 0 7)
do (M1.call1 (Base.hide (List.foldr (Base.compose 0 0) { z = go264, m = 0, x = 0 } [7, 0, 0])))
