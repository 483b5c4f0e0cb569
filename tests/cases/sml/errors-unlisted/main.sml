val three = Hidden.two + Util.id 1 + Util.id 0
structure Mine : UTIL = Util
val nothing = Nowhere.one + Nowhere.two
