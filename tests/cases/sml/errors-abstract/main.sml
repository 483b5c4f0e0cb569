(* No abstract type of the Basis shows what it is made of. *)
fun rows (grid : int Array2.array) = #rows grid
fun cells (grid : RealArray2.array) = #cells grid
fun inode (id : OS.FileSys.file_id) = #2 id
fun events (wanted : OS.IO.poll_desc, found : OS.IO.poll_info) = (#2 wanted, #2 found)
fun kind (kind : OS.IO.iodesc_kind) = isSome kind
fun folder (stream : OS.FileSys.dirstream) = !stream
fun start (slice : Substring.substring) = #2 slice
fun bytes (v : Word8Vector.vector) = size v
fun number (fd : Posix.IO.file_desc) = fd + 1
fun nanoseconds (t : Time.time) = t + 1
(* This one is allowed. *)
fun same (a : real Array2.array, b) = a = b
