import List
val count = List.length []
