signature TABLE = sig
  eqtype key
  type 'a table
  exception Missing
  val empty : 'a table
  val add : key * 'a -> 'a table -> 'a table
  val find : key -> 'a table -> 'a
end
