functor Again (type size val unit : size) =
struct
  structure Inner = Shapes (type size = size val unit = unit)
  datatype shape = datatype Inner.shape
  fun corners Dot = 1 | corners (Circle _) = 0 | corners (Box _) = 4
end
