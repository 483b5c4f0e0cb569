structure CharVector = ByteVector (type vector = string type elem = char)
