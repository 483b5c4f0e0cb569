signature UTIL = sig val id : 'a -> 'a end
structure Util : UTIL = struct fun id x = x end
