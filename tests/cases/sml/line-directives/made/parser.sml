val quoted = "(*#line 1.1 \"string.grm\"*)\
  \"
(*#line 70.10 "../grammar.grm"*)fun check n =
  (* (*#line 1.1 "comment.grm"*) *) (*#line here*)
  if n > 0 then n else raise Fail "no input"
(*#line 7.1 "parser.sml"*)
val () = print "before\n"
val _ = check 0
