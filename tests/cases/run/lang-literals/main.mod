do println (42, 1_000, 0xff, 0x7f_FF, 007, 4611686018427387903, -4611686018427387904)
do println ('a', '\n', '\\', '\'', '"', '\x41', '\xff', ' ', '#')
do println (1.5, 2e-3, 1E3, 1_0.2_5, 6.02e+23, -0.0, 1e-7, 1e16, 123456789012345.6, 0.1 + 0.2)
do println (1.0 / 0.0, -1.0 / 0.0, 0.0 / 0.0)
do println (true, false, (), "", "# no comment") # a comment
do println "tab\tquote\" apostrophe\' backslash\\ \x41\x62 café"
do println ["\n\t\r\\\"'", "\x00\x1f\x7f", "é", "two
lines"]
val x' = 1 val _y1 = 2 do println (x'+_y1)
do println (if x'==1then"packed"else"apart")
