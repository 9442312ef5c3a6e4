(* What it adds to shared/slice.sml. *)
fun update (part, i, x) =
  let val (items, start, count) = base part
  in if i < 0 orelse i >= count then raise Subscript else Array.update (items, start + i, x) end

fun modifyi f part = appi (fn (i, x) => update (part, i, f (i, x))) part
fun modify f part = modifyi (fn (_, x) => f x) part
fun copy {src, dst, di} = Array.copyVec {src = vector src, dst = dst, di = di}
fun copyVec {src, dst, di} = Array.copyVec {src = VectorSlice.vector src, dst = dst, di = di}
