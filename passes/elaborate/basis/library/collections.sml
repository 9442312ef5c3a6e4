(* The ordered maps and sets of the SML/NJ library. Whatever their names, all are AVL trees. *)
signature ORD_KEY = sig
  type ord_key
  val compare : ord_key * ord_key -> order
end

signature ORD_MAP = sig
  structure Key : ORD_KEY
  type 'a map
  val empty : 'a map
  val isEmpty : 'a map -> bool
  val singleton : Key.ord_key * 'a -> 'a map
  val insert : 'a map * Key.ord_key * 'a -> 'a map
  val insert' : (Key.ord_key * 'a) * 'a map -> 'a map
  val insertWith : ('a * 'a -> 'a) -> 'a map * Key.ord_key * 'a -> 'a map
  val find : 'a map * Key.ord_key -> 'a option
  val lookup : 'a map * Key.ord_key -> 'a
  val inDomain : 'a map * Key.ord_key -> bool
  val remove : 'a map * Key.ord_key -> 'a map * 'a
  val first : 'a map -> 'a option
  val firsti : 'a map -> (Key.ord_key * 'a) option
  val numItems : 'a map -> int
  val listItems : 'a map -> 'a list
  val listItemsi : 'a map -> (Key.ord_key * 'a) list
  val listKeys : 'a map -> Key.ord_key list
  val collate : ('a * 'a -> order) -> 'a map * 'a map -> order
  val unionWith : ('a * 'a -> 'a) -> 'a map * 'a map -> 'a map
  val unionWithi : (Key.ord_key * 'a * 'a -> 'a) -> 'a map * 'a map -> 'a map
  val intersectWith : ('a * 'b -> 'c) -> 'a map * 'b map -> 'c map
  val intersectWithi : (Key.ord_key * 'a * 'b -> 'c) -> 'a map * 'b map -> 'c map
  val app : ('a -> unit) -> 'a map -> unit
  val appi : (Key.ord_key * 'a -> unit) -> 'a map -> unit
  val map : ('a -> 'b) -> 'a map -> 'b map
  val mapi : (Key.ord_key * 'a -> 'b) -> 'a map -> 'b map
  val foldl : ('a * 'b -> 'b) -> 'b -> 'a map -> 'b
  val foldli : (Key.ord_key * 'a * 'b -> 'b) -> 'b -> 'a map -> 'b
  val foldr : ('a * 'b -> 'b) -> 'b -> 'a map -> 'b
  val foldri : (Key.ord_key * 'a * 'b -> 'b) -> 'b -> 'a map -> 'b
  val filter : ('a -> bool) -> 'a map -> 'a map
  val filteri : (Key.ord_key * 'a -> bool) -> 'a map -> 'a map
  val mapPartial : ('a -> 'b option) -> 'a map -> 'b map
  val mapPartiali : (Key.ord_key * 'a -> 'b option) -> 'a map -> 'b map
  val exists : ('a -> bool) -> 'a map -> bool
  val all : ('a -> bool) -> 'a map -> bool
end

signature ORD_SET = sig
  structure Key : ORD_KEY
  type item = Key.ord_key
  type set
  val empty : set
  val isEmpty : set -> bool
  val singleton : item -> set
  val fromList : item list -> set
  val toList : set -> item list
  val listItems : set -> item list
  val add : set * item -> set
  val add' : item * set -> set
  val addList : set * item list -> set
  val subtract : set * item -> set
  val delete : set * item -> set
  val member : set * item -> bool
  val numItems : set -> int
  val equal : set * set -> bool
  val compare : set * set -> order
  val isSubset : set * set -> bool
  val union : set * set -> set
  val intersection : set * set -> set
  val difference : set * set -> set
  val map : (item -> item) -> set -> set
  val app : (item -> unit) -> set -> unit
  val foldl : (item * 'a -> 'a) -> 'a -> set -> 'a
  val foldr : (item * 'a -> 'a) -> 'a -> set -> 'a
  val filter : (item -> bool) -> set -> set
  val partition : (item -> bool) -> set -> set * set
  val exists : (item -> bool) -> set -> bool
  val all : (item -> bool) -> set -> bool
  val find : (item -> bool) -> set -> item option
end

functor BinaryMapFn (Key : ORD_KEY) :> ORD_MAP where type Key.ord_key = Key.ord_key = struct
  structure Key = Key

  datatype 'a map = Leaf | Node of int * 'a map * Key.ord_key * 'a * 'a map

  fun height Leaf = 0
    | height (Node (h, _, _, _, _)) = h

  fun node (l, k, x, r) = Node (1 + Int.max (height l, height r), l, k, x, r)

  fun rotateRight (Node (_, Node (_, a, j, x, b), k, y, c)) = node (a, j, x, node (b, k, y, c))
    | rotateRight other = other

  fun rotateLeft (Node (_, a, j, x, Node (_, b, k, y, c))) = node (node (a, j, x, b), k, y, c)
    | rotateLeft other = other

  fun lean Leaf = 0
    | lean (Node (_, l, _, _, r)) = height r - height l

  fun balance (l, k, x, r) =
    if height l > height r + 1 then rotateRight (node (if lean l > 0 then rotateLeft l else l, k, x, r))
    else if height r > height l + 1 then rotateLeft (node (l, k, x, if lean r < 0 then rotateRight r else r))
    else node (l, k, x, r)

  val empty = Leaf
  fun isEmpty Leaf = true
    | isEmpty _ = false
  fun singleton (k, x) = node (Leaf, k, x, Leaf)

  fun insertWith _ (Leaf, key, new) = singleton (key, new)
    | insertWith combine (Node (h, l, k, x, r), key, new) =
        case Key.compare (key, k) of
          LESS => balance (insertWith combine (l, key, new), k, x, r)
        | EQUAL => Node (h, l, key, combine (x, new), r)
        | GREATER => balance (l, k, x, insertWith combine (r, key, new))

  fun insert entry = insertWith (fn (_, new) => new) entry
  fun insert' ((k, x), m) = insert (m, k, x)

  fun find (Leaf, _) = NONE
    | find (Node (_, l, k, x, r), key) =
        case Key.compare (key, k) of LESS => find (l, key) | EQUAL => SOME x | GREATER => find (r, key)

  fun lookup place = case find place of SOME x => x | NONE => raise LibBase.NotFound
  fun inDomain place = isSome (find place)

  fun popFirst Leaf = NONE
    | popFirst (Node (_, l, k, x, r)) =
        case popFirst l of
          NONE => SOME ((k, x), r)
        | SOME (least, l) => SOME (least, balance (l, k, x, r))

  fun firsti m = Option.map (fn (least, _) => least) (popFirst m)
  fun first m = Option.map (fn (_, x) => x) (firsti m)

  fun remove (Leaf, _) = raise LibBase.NotFound
    | remove (Node (_, l, k, x, r), key) =
        case Key.compare (key, k) of
          LESS => let val (l, found) = remove (l, key) in (balance (l, k, x, r), found) end
        | EQUAL => (case popFirst r of NONE => l | SOME ((k, x), r) => balance (l, k, x, r), x)
        | GREATER => let val (r, found) = remove (r, key) in (balance (l, k, x, r), found) end

  fun foldli _ acc Leaf = acc
    | foldli f acc (Node (_, l, k, x, r)) = foldli f (f (k, x, foldli f acc l)) r

  fun foldri _ acc Leaf = acc
    | foldri f acc (Node (_, l, k, x, r)) = foldri f (f (k, x, foldri f acc r)) l

  fun mapi _ Leaf = Leaf
    | mapi f (Node (h, l, k, x, r)) = Node (h, mapi f l, k, f (k, x), mapi f r)

  fun foldl f acc m = foldli (fn (_, x, acc) => f (x, acc)) acc m
  fun foldr f acc m = foldri (fn (_, x, acc) => f (x, acc)) acc m
  fun appi f m = foldli (fn (k, x, ()) => f (k, x)) () m
  fun app f m = foldli (fn (_, x, ()) => f x) () m
  fun map f m = mapi (fn (_, x) => f x) m
  fun numItems m = foldli (fn (_, _, n) => n + 1) 0 m
  fun listItems m = foldr op :: [] m
  fun listItemsi m = foldri (fn (k, x, later) => (k, x) :: later) [] m
  fun listKeys m = foldri (fn (k, _, later) => k :: later) [] m
  fun exists p m = List.exists p (listItems m)
  fun all p m = List.all p (listItems m)

  fun mapPartiali f m = foldli (fn (k, x, kept) => case f (k, x) of SOME y => insert (kept, k, y) | NONE => kept) Leaf m
  fun mapPartial f m = mapPartiali (fn (_, x) => f x) m
  fun filteri p m = mapPartiali (fn (k, x) => if p (k, x) then SOME x else NONE) m
  fun filter p m = filteri (fn (_, x) => p x) m

  fun unionWithi f (a, b) = foldli (fn (k, y, m) => insertWith (fn (x, y) => f (k, x, y)) (m, k, y)) a b
  fun unionWith f maps = unionWithi (fn (_, x, y) => f (x, y)) maps
  fun intersectWithi f (a, b) = mapPartiali (fn (k, x) => Option.map (fn y => f (k, x, y)) (find (b, k))) a
  fun intersectWith f maps = intersectWithi (fn (_, x, y) => f (x, y)) maps

  fun collate compare (a, b) =
    let fun entries ((j, x), (k, y)) = case Key.compare (j, k) of EQUAL => compare (x, y) | order => order
    in List.collate entries (listItemsi a, listItemsi b) end
end

functor BinarySetFn (Key : ORD_KEY) :> ORD_SET where type Key.ord_key = Key.ord_key = struct
  structure Key = Key
  structure Map = BinaryMapFn (Key)

  type item = Key.ord_key
  type set = unit Map.map

  val empty = Map.empty
  val isEmpty = Map.isEmpty
  val toList = Map.listKeys
  val listItems = toList
  val member = Map.inDomain
  val numItems = Map.numItems

  fun singleton x = Map.singleton (x, ())
  fun add (s, x) = Map.insert (s, x, ())
  fun add' (x, s) = add (s, x)
  fun addList (s, xs) = List.foldl add' s xs
  fun fromList xs = addList (empty, xs)
  fun delete (s, x) = #1 (Map.remove (s, x))
  fun subtract (s, x) = if member (s, x) then delete (s, x) else s

  fun app f s = Map.appi (fn (x, ()) => f x) s
  fun foldl f acc s = Map.foldli (fn (x, (), acc) => f (x, acc)) acc s
  fun foldr f acc s = Map.foldri (fn (x, (), acc) => f (x, acc)) acc s
  fun map f s = foldl (fn (x, image) => add (image, f x)) empty s
  fun filter p s = Map.filteri (fn (x, ()) => p x) s
  fun partition p s = let val (yes, no) = List.partition p (toList s) in (fromList yes, fromList no) end
  fun exists p s = List.exists p (toList s)
  fun all p s = List.all p (toList s)
  fun find p s = List.find p (toList s)

  fun union (a, b) = foldl add' a b
  fun intersection (a, b) = filter (fn x => member (b, x)) a
  fun difference (a, b) = filter (fn x => not (member (b, x))) a
  fun isSubset (a, b) = all (fn x => member (b, x)) a
  fun compare (a, b) = List.collate Key.compare (toList a, toList b)
  fun equal sets = compare sets = EQUAL
end

functor RedBlackMapFn (Key : ORD_KEY) = BinaryMapFn (Key)
functor RedBlackSetFn (Key : ORD_KEY) = BinarySetFn (Key)
functor SplayMapFn (Key : ORD_KEY) = BinaryMapFn (Key)
functor SplaySetFn (Key : ORD_KEY) = BinarySetFn (Key)

structure IntBinaryMap = BinaryMapFn (type ord_key = int val compare = Int.compare)
structure IntBinarySet = BinarySetFn (type ord_key = int val compare = Int.compare)
structure IntRedBlackMap = IntBinaryMap
structure IntRedBlackSet = IntBinarySet
