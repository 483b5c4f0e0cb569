import IO

do println (IO.read_line (), IO.read_all (), IO.read_all ())
