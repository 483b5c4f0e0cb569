val sum =
  a1 + S1.b + a2 + S2.b + a3 + S3.b + a4 + S4.b
  + a5 + S5.b + a6 + S6.b + a7 + S7.b + a8 + S8.b
  + a9 + S9.b + a10 + S10.b + a11 + S11.b + a12 + S12.b
  + a13 + S13.b + a14 + S14.b + a15 + S15.b + a16 + S16.b
val () = print (Int.toString sum ^ "\n")
