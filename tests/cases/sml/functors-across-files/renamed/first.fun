functor Scale (val n : int) = struct exception Own val n = 2 * n end
