(* Sized by their total, the pieces would each be taken to be as long as all together. None is longer than 1. *)
fun pieces [] : int list list = []
  | pieces (1 :: rest) = List.concat [pieces rest, [[]]]
  | pieces _ = [[]] @ [[2]]
