type 'a vector = 'a vector

val maxLen = Array.maxLen
val length : 'a vector -> int = Primitive.length
val sub : 'a vector * int -> 'a = Primitive.index
fun fromList xs = Array.vector (Array.fromList xs)
fun tabulate (n, f) = Array.vector (Array.tabulate (n, f))

fun foldli f acc items =
  let
    fun from (0, _, acc) = acc
      | from (left, i, acc) = from (left - 1, i + 1, f (i, sub (items, i), acc))
  in
    from (length items, 0, acc)
  end

fun foldri f acc items =
  let
    fun below (0, acc) = acc
      | below (i, acc) = below (i - 1, f (i - 1, sub (items, i - 1), acc))
  in
    below (length items, acc)
  end

fun findi p items =
  let
    fun from (0, _) = NONE
      | from (left, i) = let val item = (i, sub (items, i)) in if p item then SOME item else from (left - 1, i + 1) end
  in
    from (length items, 0)
  end

fun foldl f acc items = foldli (fn (_, x, acc) => f (x, acc)) acc items
fun foldr f acc items = foldri (fn (_, x, acc) => f (x, acc)) acc items
fun appi f items = foldli (fn (i, x, ()) => f (i, x)) () items
fun app f items = foldli (fn (_, x, ()) => f x) () items
fun find p items = Option.map (fn (_, x) => x) (findi (fn (_, x) => p x) items)
fun exists p items = isSome (find p items)
fun all p items = not (exists (not o p) items)
fun collate compare (a, b) = List.collate compare (foldr op :: [] a, foldr op :: [] b)

fun mapi f items = tabulate (length items, fn i => f (i, sub (items, i)))
fun map f items = tabulate (length items, fn i => f (sub (items, i)))
fun concat vectors = fromList (List.foldr (fn (items, rest) => foldr op :: rest items) [] vectors)
fun update (items, i, x) = (ignore (sub (items, i)); mapi (fn (j, old) => if i = j then x else old) items)
