open Int

val precision : int option = NONE
val minInt : int option = NONE
val maxInt : int option = NONE

fun divMod (a, b) = (a div b, a mod b)
fun quotRem (a, b) = (quot (a, b), rem (a, b))

local
  fun power (_, 0) = 1
    | power (x, n) =
        let val root = power (x, n div 2)
        in if n mod 2 = 0 then root * root else x * root * root end

  fun halvings n = if n <= 1 then 0 else 1 + halvings (n div 2)
in
  fun pow (x, n) =
    if n >= 0 then power (x, n)
    else if x = 0 then raise Div
    else if abs x > 1 then 0
    else if n mod 2 = 0 then 1
    else x

  fun log2 n = if n <= 0 then raise Domain else halvings n
end

val andb : int * int -> int = Primitive.and_bits
val orb : int * int -> int = Primitive.or_bits
val xorb : int * int -> int = Primitive.xor_bits
val notb : int -> int = Primitive.not_bits
val << : int * word -> int = Primitive.shift_left
val ~>> : int * word -> int = Primitive.shift_right
