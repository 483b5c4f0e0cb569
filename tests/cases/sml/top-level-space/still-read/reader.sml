functor Reader (val list : int list) = struct val own = rev list fun read () = (churn (); show "instance" (list @ own)) end
