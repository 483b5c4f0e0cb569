(* Each array takes 8 MB, and is read for the last time just after it is made. *)
fun big n = Array.array (1000000, n)
fun peek array = Array.sub (array, length (CommandLine.arguments ()))
local val scratch = big 1 fun get () = peek scratch in val a1 = get () end
local val scratch = big 2 fun get () = peek scratch in val a2 = get () end
local val scratch = big 3 fun get () = peek scratch in val a3 = get () end
local val scratch = big 4 fun get () = peek scratch in val a4 = get () end
local val scratch = big 5 fun get () = peek scratch in val a5 = get () end
local val scratch = big 6 fun get () = peek scratch in val a6 = get () end
local val scratch = big 7 fun get () = peek scratch in val a7 = get () end
local val scratch = big 8 fun get () = peek scratch in val a8 = get () end
local val scratch = big 9 fun get () = peek scratch in val a9 = get () end
local val scratch = big 10 fun get () = peek scratch in val a10 = get () end
local val scratch = big 11 fun get () = peek scratch in val a11 = get () end
local val scratch = big 12 fun get () = peek scratch in val a12 = get () end
local val scratch = big 13 fun get () = peek scratch in val a13 = get () end
local val scratch = big 14 fun get () = peek scratch in val a14 = get () end
local val scratch = big 15 fun get () = peek scratch in val a15 = get () end
local val scratch = big 16 fun get () = peek scratch in val a16 = get () end
structure S1 : sig val b : int end = struct val hidden = big 1 val b = peek hidden end
structure S2 : sig val b : int end = struct val hidden = big 2 val b = peek hidden end
structure S3 : sig val b : int end = struct val hidden = big 3 val b = peek hidden end
structure S4 : sig val b : int end = struct val hidden = big 4 val b = peek hidden end
structure S5 : sig val b : int end = struct val hidden = big 5 val b = peek hidden end
structure S6 : sig val b : int end = struct val hidden = big 6 val b = peek hidden end
structure S7 : sig val b : int end = struct val hidden = big 7 val b = peek hidden end
structure S8 : sig val b : int end = struct val hidden = big 8 val b = peek hidden end
structure S9 : sig val b : int end = struct val hidden = big 9 val b = peek hidden end
structure S10 : sig val b : int end = struct val hidden = big 10 val b = peek hidden end
structure S11 : sig val b : int end = struct val hidden = big 11 val b = peek hidden end
structure S12 : sig val b : int end = struct val hidden = big 12 val b = peek hidden end
structure S13 : sig val b : int end = struct val hidden = big 13 val b = peek hidden end
structure S14 : sig val b : int end = struct val hidden = big 14 val b = peek hidden end
structure S15 : sig val b : int end = struct val hidden = big 15 val b = peek hidden end
structure S16 : sig val b : int end = struct val hidden = big 16 val b = peek hidden end
