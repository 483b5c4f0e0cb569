structure Queue :> QUEUE =
struct
  type 'a t = 'a list * 'a list
  datatype end' = Front | Rear

  val empty = ([], [])

  fun push ((front, back), item) = (front, item :: back)

  fun size (front, back) = (length front, length back)

  fun isEmtpy (front, back) = null front andalso null back

  structure Limits =
  struct
    val most = "many"
  end
end
