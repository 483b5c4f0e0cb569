import List

do println (case 1 of n => n | 0 => 0 end)
