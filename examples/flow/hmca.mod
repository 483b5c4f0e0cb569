# Heintze and McAllester's family at size 20. Every f meets in fs and every b in bs, which makes 0CFA cubic.
val fs = fn x => x
val bs = fn x => x

val f1 = fn x => x  val b1 = fn x => x  val x1 = b1 (fs f1)  val y1 = bs b1 f1
val f2 = fn x => x  val b2 = fn x => x  val x2 = b2 (fs f2)  val y2 = bs b2 f2
val f3 = fn x => x  val b3 = fn x => x  val x3 = b3 (fs f3)  val y3 = bs b3 f3
val f4 = fn x => x  val b4 = fn x => x  val x4 = b4 (fs f4)  val y4 = bs b4 f4
val f5 = fn x => x  val b5 = fn x => x  val x5 = b5 (fs f5)  val y5 = bs b5 f5
val f6 = fn x => x  val b6 = fn x => x  val x6 = b6 (fs f6)  val y6 = bs b6 f6
val f7 = fn x => x  val b7 = fn x => x  val x7 = b7 (fs f7)  val y7 = bs b7 f7
val f8 = fn x => x  val b8 = fn x => x  val x8 = b8 (fs f8)  val y8 = bs b8 f8
val f9 = fn x => x  val b9 = fn x => x  val x9 = b9 (fs f9)  val y9 = bs b9 f9
val f10 = fn x => x  val b10 = fn x => x  val x10 = b10 (fs f10)  val y10 = bs b10 f10
val f11 = fn x => x  val b11 = fn x => x  val x11 = b11 (fs f11)  val y11 = bs b11 f11
val f12 = fn x => x  val b12 = fn x => x  val x12 = b12 (fs f12)  val y12 = bs b12 f12
val f13 = fn x => x  val b13 = fn x => x  val x13 = b13 (fs f13)  val y13 = bs b13 f13
val f14 = fn x => x  val b14 = fn x => x  val x14 = b14 (fs f14)  val y14 = bs b14 f14
val f15 = fn x => x  val b15 = fn x => x  val x15 = b15 (fs f15)  val y15 = bs b15 f15
val f16 = fn x => x  val b16 = fn x => x  val x16 = b16 (fs f16)  val y16 = bs b16 f16
val f17 = fn x => x  val b17 = fn x => x  val x17 = b17 (fs f17)  val y17 = bs b17 f17
val f18 = fn x => x  val b18 = fn x => x  val x18 = b18 (fs f18)  val y18 = bs b18 f18
val f19 = fn x => x  val b19 = fn x => x  val x19 = b19 (fs f19)  val y19 = bs b19 f19
val f20 = fn x => x  val b20 = fn x => x  val x20 = b20 (fs f20)  val y20 = bs b20 f20

val result = y20 1

do println result  # 1
