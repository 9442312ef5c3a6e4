type 'a array = 'a array
type 'a vector = 'a vector

val maxLen = 67108864
val array : int * 'a -> 'a array = Primitive.new_array
val length : 'a array -> int = Primitive.length
val sub : 'a array * int -> 'a = Primitive.array_index
val update : 'a array * int * 'a -> unit = Primitive.update
val vector : 'a array -> 'a vector = Primitive.freeze

fun fromList [] = Primitive.empty_array ()
  | fromList (first :: rest) =
      let val items = array (1 + List.length rest, first)
      in ignore (List.foldl (fn (x, i) => (update (items, i, x); i + 1)) 1 rest); items end

fun tabulate (n, f) = fromList (List.tabulate (n, f))

(* A traversal takes its indices from a copy, but reads each element only when its turn comes. *)
fun foldli f acc items = Vector.foldli (fn (i, _, acc) => f (i, sub (items, i), acc)) acc (vector items)
fun foldri f acc items = Vector.foldri (fn (i, _, acc) => f (i, sub (items, i), acc)) acc (vector items)
fun foldl f acc items = foldli (fn (_, x, acc) => f (x, acc)) acc items
fun foldr f acc items = foldri (fn (_, x, acc) => f (x, acc)) acc items
fun appi f items = foldli (fn (i, x, ()) => f (i, x)) () items
fun app f items = foldli (fn (_, x, ()) => f x) () items
fun modifyi f items = appi (fn (i, x) => update (items, i, f (i, x))) items
fun modify f items = modifyi (fn (_, x) => f x) items

fun findi p items = Vector.findi p (vector items)
fun find p items = Vector.find p (vector items)
fun exists p items = Vector.exists p (vector items)
fun all p items = Vector.all p (vector items)
fun collate compare (a, b) = Vector.collate compare (vector a, vector b)

fun copyVec {src, dst, di} =
  if di < 0 orelse di + Vector.length src > length dst then raise Subscript
  else Vector.appi (fn (i, x) => update (dst, di + i, x)) src

fun copy {src, dst, di} = copyVec {src = vector src, dst = dst, di = di}
