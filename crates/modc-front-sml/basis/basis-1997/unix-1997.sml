(*@ replaces Unix *)
structure Unix_1997 = struct open Unix type proc = (TextIO.instream, TextIO.outstream) proc end
