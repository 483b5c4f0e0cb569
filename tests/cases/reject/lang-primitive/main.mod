do @array_get 1 2
