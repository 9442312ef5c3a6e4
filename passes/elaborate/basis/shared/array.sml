(* Array, at the elements of the structure `Vectors`. *)
type elem = Vectors.elem
type vector = Vectors.vector
type array = elem Array.array

val maxLen = Array.maxLen
val array : int * elem -> array = Array.array
val fromList : elem list -> array = Array.fromList
val tabulate : int * (int -> elem) -> array = Array.tabulate
val length : array -> int = Array.length
val sub : array * int -> elem = Array.sub
val update : array * int * elem -> unit = Array.update
val copy : {src : array, dst : array, di : int} -> unit = Array.copy
val appi : (int * elem -> unit) -> array -> unit = Array.appi
val app : (elem -> unit) -> array -> unit = Array.app
val modifyi : (int * elem -> elem) -> array -> unit = Array.modifyi
val modify : (elem -> elem) -> array -> unit = Array.modify
val foldli : (int * elem * 'a -> 'a) -> 'a -> array -> 'a = Array.foldli
val foldri : (int * elem * 'a -> 'a) -> 'a -> array -> 'a = Array.foldri
val foldl : (elem * 'a -> 'a) -> 'a -> array -> 'a = Array.foldl
val foldr : (elem * 'a -> 'a) -> 'a -> array -> 'a = Array.foldr
val findi : (int * elem -> bool) -> array -> (int * elem) option = Array.findi
val find : (elem -> bool) -> array -> elem option = Array.find
val exists : (elem -> bool) -> array -> bool = Array.exists
val all : (elem -> bool) -> array -> bool = Array.all
val collate : (elem * elem -> order) -> array * array -> order = Array.collate

fun vector items = Vectors.tabulate (length items, fn i => sub (items, i))
fun copyVec {src, dst, di} = copy {src = fromList (Vectors.foldr op :: [] src), dst = dst, di = di}
