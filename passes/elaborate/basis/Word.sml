type word = word
val wordSize = 63

val fromInt : int -> word = Primitive.int_to_word
val toInt : word -> int = Primitive.word_to_int
fun toIntX w = if w < 0wx4000000000000000 then toInt w else toInt w - 0x8000000000000000
val fromLargeInt = fromInt
val toLargeInt = toInt
val toLargeIntX = toIntX
fun toLarge (w : word) = w
val fromLarge = toLarge
val toLargeWord = toLarge
val fromLargeWord = toLarge

fun min (a : word, b) = if a < b then a else b
fun max (a : word, b) = if a < b then b else a

val toString : word -> string = Primitive.to_string
fun fmt radix w = Int.fmt radix (toInt w)
fun fromString text =
  let
    val digits = if String.isPrefix "0wx" text then String.extract (text, 3, NONE) else text
  in
    case StringCvt.scanString (Int.scan StringCvt.HEX) digits of
      NONE => NONE
    | SOME n => if n < 0 then NONE else if toInt (fromInt n) = n then SOME (fromInt n) else raise Overflow
  end

fun ~>> (w, count) = fromInt (IntInf.~>> (toIntX w, count))
val << : word * word -> word = Primitive.shift_left
val >> : word * word -> word = Primitive.shift_right
val andb : word * word -> word = Primitive.and_bits
val orb : word * word -> word = Primitive.or_bits
val xorb : word * word -> word = Primitive.xor_bits
val notb : word -> word = Primitive.not_bits
val ~ : word -> word = Primitive.negate
val op + : word * word -> word = Primitive.add
val op - : word * word -> word = Primitive.subtract
val op * : word * word -> word = Primitive.multiply
val op div : word * word -> word = Primitive.div
val op mod : word * word -> word = Primitive.mod
val compare : word * word -> order = Primitive.compare
val op < : word * word -> bool = Primitive.less
val op <= : word * word -> bool = Primitive.less_equal
val op > : word * word -> bool = Primitive.greater
val op >= : word * word -> bool = Primitive.greater_equal
