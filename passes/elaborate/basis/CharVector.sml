type vector = string
type elem = char

val length = size
val sub = String.sub
val fromList = implode
val concat = concat
val map = String.map

fun tabulate (n, f) = implode (List.tabulate (n, f))
fun update (s, i, c) = substring (s, 0, i) ^ str c ^ String.extract (s, i + 1, NONE)
fun foldl f acc s = List.foldl f acc (explode s)
fun foldr f acc s = List.foldr f acc (explode s)
fun app f s = List.app f (explode s)
fun find p s = List.find p (explode s)
fun exists p s = List.exists p (explode s)
fun all p s = List.all p (explode s)
