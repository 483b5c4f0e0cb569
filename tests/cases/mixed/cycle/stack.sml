structure Stack = _import "Tools" : sig end
