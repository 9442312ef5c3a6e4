(* Vector, at the one type `element`. *)
type elem = element
type vector = elem Vector.vector

val maxLen = Vector.maxLen
val fromList : elem list -> vector = Vector.fromList
val tabulate : int * (int -> elem) -> vector = Vector.tabulate
val length : vector -> int = Vector.length
val sub : vector * int -> elem = Vector.sub
val update : vector * int * elem -> vector = Vector.update
val concat : vector list -> vector = Vector.concat
val appi : (int * elem -> unit) -> vector -> unit = Vector.appi
val app : (elem -> unit) -> vector -> unit = Vector.app
val mapi : (int * elem -> elem) -> vector -> vector = Vector.mapi
val map : (elem -> elem) -> vector -> vector = Vector.map
val foldli : (int * elem * 'a -> 'a) -> 'a -> vector -> 'a = Vector.foldli
val foldri : (int * elem * 'a -> 'a) -> 'a -> vector -> 'a = Vector.foldri
val foldl : (elem * 'a -> 'a) -> 'a -> vector -> 'a = Vector.foldl
val foldr : (elem * 'a -> 'a) -> 'a -> vector -> 'a = Vector.foldr
val findi : (int * elem -> bool) -> vector -> (int * elem) option = Vector.findi
val find : (elem -> bool) -> vector -> elem option = Vector.find
val exists : (elem -> bool) -> vector -> bool = Vector.exists
val all : (elem -> bool) -> vector -> bool = Vector.all
val collate : (elem * elem -> order) -> vector * vector -> order = Vector.collate
