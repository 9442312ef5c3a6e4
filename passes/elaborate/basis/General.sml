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

val exnName = Primitive.exception_name

fun exnMessage (Fail message) = "Fail \"" ^ String.toString message ^ "\""
  | exnMessage other = exnName other
