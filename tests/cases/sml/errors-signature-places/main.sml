structure ByName = Sort (Names)
structure BySeal = Sort (Sealed)
val same = Sealed.compare (1, 1)
