exception UnequalLengths

fun zip (x :: xs, y :: ys) = (x, y) :: zip (xs, ys)
  | zip _ = []

fun zipEq (x :: xs, y :: ys) = (x, y) :: zipEq (xs, ys)
  | zipEq ([], []) = []
  | zipEq _ = raise UnequalLengths

fun unzip [] = ([], [])
  | unzip ((x, y) :: pairs) = let val (xs, ys) = unzip pairs in (x :: xs, y :: ys) end

fun app (f : 'a * 'b -> unit) (x :: xs, y :: ys) = (f (x, y); app f (xs, ys))
  | app _ _ = ()

fun map f (x :: xs, y :: ys) = f (x, y) :: map f (xs, ys)
  | map _ _ = []

fun foldl f acc (x :: xs, y :: ys) = foldl f (f (x, y, acc)) (xs, ys)
  | foldl _ acc _ = acc

fun foldr f acc (x :: xs, y :: ys) = f (x, y, foldr f acc (xs, ys))
  | foldr _ acc _ = acc

fun all p (x :: xs, y :: ys) = p (x, y) andalso all p (xs, ys)
  | all _ _ = true

fun exists p (x :: xs, y :: ys) = p (x, y) orelse exists p (xs, ys)
  | exists _ _ = false

fun allEq p (x :: xs, y :: ys) = p (x, y) andalso allEq p (xs, ys)
  | allEq _ ([], []) = true
  | allEq _ _ = false

fun appEq f lists = List.app f (zipEq lists)
fun mapEq f lists = List.map f (zipEq lists)
fun foldlEq f acc lists = List.foldl (fn ((x, y), acc) => f (x, y, acc)) acc (zipEq lists)
fun foldrEq f acc lists = List.foldr (fn ((x, y), acc) => f (x, y, acc)) acc (zipEq lists)
