# A comparison that is joined and then matched becomes a branch, in blocks that did not exist when folding began.
# lacks: call *
data S = Stop
do let r = ref 0 in
  (try (r := 0; if (try (0, 1) != (0, 2) catch TypeError _ => false end) then raise Stop; r := 0) catch _ => println !r end; !r)
