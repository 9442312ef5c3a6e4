type vector = string
type elem = char

val maxLen = String.maxSize
val length = size
val sub = String.sub
val fromList = implode
val concat = concat
val map = String.map
val collate = String.collate

fun tabulate (n, f) = implode (List.tabulate (n, f))
fun update (s, i, c) = substring (s, 0, i) ^ str c ^ String.extract (s, i + 1, NONE)
fun foldl f acc s = List.foldl f acc (explode s)
fun foldr f acc s = List.foldr f acc (explode s)
fun app f s = List.app f (explode s)
fun find p s = List.find p (explode s)
fun exists p s = List.exists p (explode s)
fun all p s = List.all p (explode s)

fun mapi f s = tabulate (size s, fn i => f (i, sub (s, i)))
fun foldli f acc s = #2 (foldl (fn (c, (i, acc)) => (i + 1, f (i, c, acc))) (0, acc) s)
fun foldri f acc s = #2 (foldr (fn (c, (i, acc)) => (i - 1, f (i, c, acc))) (size s - 1, acc) s)
fun appi f s = foldli (fn (i, c, ()) => f (i, c)) () s
fun findi p s = List.find p (foldri (fn (i, c, later) => (i, c) :: later) [] s)
