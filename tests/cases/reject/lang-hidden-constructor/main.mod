mod M = { export make data T = Hidden fun make _ = Hidden }
do M.Hidden
