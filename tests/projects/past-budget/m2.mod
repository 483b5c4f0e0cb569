import Base
fun go199 x201 =
    if x201 <= 0 then (Base.compose 0 0)
    else 0
  and go200 x207 x208 f209 =
    if x207 <= 0 then 0
    else 0
export go199, go200
