(* A handler that raises what it caught leaves the origin alone. *)
exception Broken of string
fun work () = raise Broken "disk"
val cleaned = ref false
val () = work () handle e as Broken _ => (cleaned := true; raise e)
