(* By height, a list of any length may have size 0. *)
datatype rose = Tip of int | Many of rose list
(*@ size rose = height *)
fun tips ([], _) : rose list = []
  | tips (_ :: rest, k) = if k = 0 then tips (rest, k) else map (fn _ : rose => Tip 0) rest
