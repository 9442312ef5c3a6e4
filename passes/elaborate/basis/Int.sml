type int = int

(* Integers are exact and never overflow. Programs use these bounds as sentinels, so they have the values of
   a 63-bit implementation. *)
val precision = SOME 63
val minInt = SOME ~4611686018427387904
val maxInt = SOME 4611686018427387903

fun toInt (n : int) = n
val fromInt = toInt
val toLarge = toInt
val fromLarge = toInt

fun min (a : int, b) = if a < b then a else b
fun max (a : int, b) = if a < b then b else a
fun sign n = if n < 0 then ~1 else if n > 0 then 1 else 0
fun sameSign (a, b) = sign a = sign b

val toString : int -> string = Primitive.to_string

local
  fun base StringCvt.BIN = 2
    | base StringCvt.OCT = 8
    | base StringCvt.DEC = 10
    | base StringCvt.HEX = 16

  fun digits (radix, n) =
    let val last = str (String.sub ("0123456789ABCDEF", n mod radix))
    in if n < radix then last else digits (radix, n div radix) ^ last end

  fun value c =
    if Char.isDigit c then ord c - ord #"0"
    else if Char.isHexDigit c then ord (Char.toLower c) - ord #"a" + 10
    else 16
in
  fun fmt radix n = if n < 0 then "~" ^ digits (base radix, ~n) else digits (base radix, n)

  fun scan radix read source =
    let
      fun natural start =
        case StringCvt.splitl (fn c => value c < base radix) read start of
          ("", _) => NONE
        | (text, rest) => SOME (foldl (fn (c, n) => n * base radix + value c) 0 (explode text), rest)
      fun unsigned start =
        case (radix, Option.map (fn (c, rest) => (c, read rest)) (read start)) of
          (StringCvt.HEX, SOME (#"0", SOME (x, rest))) =>
            if Char.toLower x = #"x" andalso isSome (natural rest) then natural rest else natural start
        | _ => natural start
      fun negative rest = Option.map (fn (n, after) => (~n, after)) (unsigned rest)
      val start = StringCvt.skipWS read source
    in
      case read start of
        SOME (#"~", rest) => negative rest
      | SOME (#"-", rest) => negative rest
      | SOME (#"+", rest) => unsigned rest
      | _ => unsigned start
    end
end

fun fromString text = StringCvt.scanString (scan StringCvt.DEC) text

val ~ : int -> int = Primitive.negate
val abs : int -> int = Primitive.abs
val quot : int * int -> int = Primitive.quot
val rem : int * int -> int = Primitive.rem
val op + : int * int -> int = Primitive.add
val op - : int * int -> int = Primitive.subtract
val op * : int * int -> int = Primitive.multiply
val op div : int * int -> int = Primitive.div
val op mod : int * int -> int = Primitive.mod
val compare : int * int -> order = Primitive.compare
val op < : int * int -> bool = Primitive.less
val op <= : int * int -> bool = Primitive.less_equal
val op > : int * int -> bool = Primitive.greater
val op >= : int * int -> bool = Primitive.greater_equal
