type unit = unit
type exn = exn
datatype order = datatype order

exception Bind = Bind
exception Match = Match
exception Chr = Chr
exception Div = Div
exception Domain = Domain
exception Fail = Fail
exception Overflow = Overflow
exception Size = Size
exception Span = Span
exception Subscript = Subscript

val ! = !
val op := = op :=
val op o = op o
val op before = op before
val ignore = ignore

(* Only the exceptions of the Basis can be named from within the language. *)
fun exnName Bind = "Bind"
  | exnName Match = "Match"
  | exnName Chr = "Chr"
  | exnName Div = "Div"
  | exnName Domain = "Domain"
  | exnName Empty = "Empty"
  | exnName (Fail _) = "Fail"
  | exnName Option = "Option"
  | exnName Overflow = "Overflow"
  | exnName Size = "Size"
  | exnName Span = "Span"
  | exnName Subscript = "Subscript"
  | exnName _ = "exception"

fun exnMessage (Fail message) = "Fail \"" ^ String.toString message ^ "\""
  | exnMessage other = exnName other
