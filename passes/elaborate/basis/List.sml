(* No function here compares, so counting comparisons counts only the caller's. `tabulate` is the exception:
   it tests the sign of its count, once. *)
datatype list = datatype list
exception Empty = Empty

fun null [] = true
  | null (_ :: _) = false

fun length [] = 0
  | length (_ :: xs) = 1 + length xs

fun [] @ ys = ys
  | (x :: xs) @ ys = x :: xs @ ys

fun hd (x :: _) = x
  | hd [] = raise Empty

fun tl (_ :: xs) = xs
  | tl [] = raise Empty

fun last [x] = x
  | last (_ :: xs) = last xs
  | last [] = raise Empty

fun getItem [] = NONE
  | getItem (x :: xs) = SOME (x, xs)

(* In these three a negative count never reaches 0, so it raises Subscript at the end of the list. *)
fun nth ([], _) = raise Subscript
  | nth (x :: _, 0) = x
  | nth (_ :: xs, n) = nth (xs, n - 1)

fun take (_, 0) = []
  | take ([], _) = raise Subscript
  | take (x :: xs, n) = x :: take (xs, n - 1)

fun drop (xs, 0) = xs
  | drop ([], _) = raise Subscript
  | drop (_ :: xs, n) = drop (xs, n - 1)

fun revAppend ([], ys) = ys
  | revAppend (x :: xs, ys) = revAppend (xs, x :: ys)

fun rev xs = revAppend (xs, [])

fun concat [] = []
  | concat (xs :: xss) = xs @ concat xss

fun app (f : 'a -> unit) [] = ()
  | app f (x :: xs) = (f x; app f xs)

fun map f [] = []
  | map f (x :: xs) = f x :: map f xs

fun mapPartial f [] = []
  | mapPartial f (x :: xs) =
      case f x of
        NONE => mapPartial f xs
      | SOME y => y :: mapPartial f xs

fun find p [] = NONE
  | find p (x :: xs) = if p x then SOME x else find p xs

fun filter p [] = []
  | filter p (x :: xs) = if p x then x :: filter p xs else filter p xs

fun partition p [] = ([], [])
  | partition p (x :: xs) =
      let
        val chosen = p x
        val (yes, no) = partition p xs
      in
        if chosen then (x :: yes, no) else (yes, x :: no)
      end

fun foldl f acc [] = acc
  | foldl f acc (x :: xs) = foldl f (f (x, acc)) xs

fun foldr f acc [] = acc
  | foldr f acc (x :: xs) = f (x, foldr f acc xs)

fun exists p [] = false
  | exists p (x :: xs) = p x orelse exists p xs

fun all p [] = true
  | all p (x :: xs) = p x andalso all p xs

fun tabulate (n, f) =
  let
    fun from (0, _) = []
      | from (left, i) = f i :: from (left - 1, i + 1)
  in
    if n < 0 then raise Size else from (n, 0)
  end

fun collate (_ : 'a * 'a -> order) ([], []) = EQUAL
  | collate _ ([], _) = LESS
  | collate _ (_, []) = GREATER
  | collate compare (x :: xs, y :: ys) =
      case compare (x, y) of
        EQUAL => collate compare (xs, ys)
      | unequal => unequal
