functor Fresh () : BOX = struct datatype t = Item val item = Item end
functor Both (structure A : BOX structure B : BOX sharing type A.t = B.t) = struct val items = [A.item, B.item] end
