(* What it adds to shared/slice.sml. *)
fun mapi f part = Vector.mapi f (vector part)
fun map f part = Vector.map f (vector part)
fun concat parts = Vector.concat (List.map vector parts)
