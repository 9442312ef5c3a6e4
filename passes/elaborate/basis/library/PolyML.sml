(* The settings of Poly/ML that files often change. They have no effect here. *)
fun print_depth (_ : int) = ()
val error_depth = print_depth
val line_length = print_depth
fun fullGC () = ()
