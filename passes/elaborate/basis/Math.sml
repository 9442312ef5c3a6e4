type real = real

val pi = 3.141592653589793
val e = 2.718281828459045

val sqrt : real -> real = Primitive.sqrt
val exp : real -> real = Primitive.exp
val ln : real -> real = Primitive.ln
val log10 : real -> real = Primitive.log10
val sin : real -> real = Primitive.sin
val cos : real -> real = Primitive.cos
val tan : real -> real = Primitive.tan
val asin : real -> real = Primitive.asin
val acos : real -> real = Primitive.acos
val atan : real -> real = Primitive.atan
val sinh : real -> real = Primitive.sinh
val cosh : real -> real = Primitive.cosh
val tanh : real -> real = Primitive.tanh
val pow : real * real -> real = Primitive.pow
val atan2 : real * real -> real = Primitive.atan2
