(* What VectorSlice and ArraySlice have in common. `Whole` is Vector or Array, and `'a whole` its type. *)
local
  datatype 'a slice = Slice of 'a whole * int * int
in
  type 'a slice = 'a slice

  fun base (Slice parts) = parts
  fun length (Slice (_, _, count)) = count
  fun full items = Slice (items, 0, Whole.length items)

  fun subslice (Slice (items, start, available), offset, wanted) =
    let val count = getOpt (wanted, available - offset)
    in
      if offset < 0 orelse count < 0 orelse offset + count > available then raise Subscript
      else Slice (items, start + offset, count)
    end

  fun sub (Slice (items, start, count), i) =
    if i < 0 orelse i >= count then raise Subscript else Whole.sub (items, start + i)
end

fun slice (items, start, count) = subslice (full items, start, count)
fun isEmpty part = length part = 0
fun getItem part = if isEmpty part then NONE else SOME (sub (part, 0), subslice (part, 1, NONE))
fun vector part = Vector.tabulate (length part, fn i => sub (part, i))

(* A traversal takes its indices from a copy, but reads each element only when its turn comes. *)
fun foldli f acc part = Vector.foldli (fn (i, _, acc) => f (i, sub (part, i), acc)) acc (vector part)
fun foldri f acc part = Vector.foldri (fn (i, _, acc) => f (i, sub (part, i), acc)) acc (vector part)
fun foldl f acc part = foldli (fn (_, x, acc) => f (x, acc)) acc part
fun foldr f acc part = foldri (fn (_, x, acc) => f (x, acc)) acc part
fun appi f part = foldli (fn (i, x, ()) => f (i, x)) () part
fun app f part = foldli (fn (_, x, ()) => f x) () part

fun findi p part = Vector.findi p (vector part)
fun find p part = Vector.find p (vector part)
fun exists p part = Vector.exists p (vector part)
fun all p part = Vector.all p (vector part)
fun collate compare (a, b) = Vector.collate compare (vector a, vector b)
