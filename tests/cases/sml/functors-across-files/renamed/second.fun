functor Scale (val n : int) = struct exception Own val n = 3 * n end
