val own : int = "one"
(*#line 70.5 "grammar.grm"*)val same : int = "two"
val next : int = "three"
(*#line 9*)
val kept : int = "four"
