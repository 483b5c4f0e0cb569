signature BYTE =
sig
  val byteToChar : word8 -> char
  val charToByte : char -> word8
  val bytesToString : Word8Vector.vector -> string
  val stringToBytes : string -> Word8Vector.vector
  val unpackStringVec : Word8VectorSlice.slice -> string
  val unpackString : Word8ArraySlice.slice -> string
  val packString : Word8Array.array * int * substring -> unit
end

structure Byte : BYTE =
struct
  val byteToChar = _prim "i8_unsigned_to_int" : word8 -> char
  val charToByte = _prim "i8_from_int" : char -> word8
  val bytesToString = Raw.stringOfWord8Vector
  val stringToBytes = Raw.word8VectorOfString

  fun unpackStringVec slice = bytesToString (Word8VectorSlice.vector slice)
  fun unpackString slice = bytesToString (Word8ArraySlice.vector slice)

  fun packString (array, i, ss) =
    let val (s, start, count) = Substring.base ss
    in Word8ArraySlice.copyVec {src = Word8VectorSlice.slice (stringToBytes s, start, SOME count), dst = array, di = i}
    end
end
