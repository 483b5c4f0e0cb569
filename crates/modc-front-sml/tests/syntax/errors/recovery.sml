fun lacksEnd x = let val y = x in y
fun lacksParen x = (x, 1
fun lacksIn x = let val y = x; y end
structure A =
  struct
    val a = 1 +
    fun b x = let val c = ] val d = , in c end
    fun lacksLet x = val y = x in y end
    datatype t = A of
  end
structure B : = struct val skipped = 1 end
signature S = sig val x int type 'a val y : int end
functor F (val x : ) = struct val y = (1; end
structure C = F (val x = val y = 2)
abstype t = with val skipped = 1 end
val fine = 1;
print "a"
val alsoFine = 2
if a then b else c;
local val a = 1 end
val last = 1 val = 2
