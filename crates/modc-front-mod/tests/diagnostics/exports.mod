import List
export totl, List, print, Missing
val total = 1
