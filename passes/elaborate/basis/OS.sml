(* Enough for a program's `main` to type. *)
structure Process = struct
  type status = int

  val success = 0
  val failure = 1
  fun isSuccess status = status = success
  fun exit status = raise Fail ("exit with status " ^ Int.toString status)
  val terminate = exit
  fun getEnv (_ : string) : string option = NONE
end
