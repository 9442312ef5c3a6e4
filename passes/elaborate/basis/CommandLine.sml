fun name () = "toll"
fun arguments () : string list = []
