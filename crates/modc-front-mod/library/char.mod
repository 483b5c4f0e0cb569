# Bytes as ASCII characters. A character is an integer.

fun is_digit c = c >= '0' && c <= '9'
fun is_lower c = c >= 'a' && c <= 'z'
fun is_upper c = c >= 'A' && c <= 'Z'
fun is_letter c = is_lower c || is_upper c
fun is_alphanumeric c = is_letter c || is_digit c
fun is_space c = c >= 9 && c <= 13 || c == ' '
fun to_lower c = if is_upper c then c + 32 else c
fun to_upper c = if is_lower c then c - 32 else c

val to_string = @from_byte
