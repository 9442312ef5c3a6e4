open Int

val precision = SOME 64
val minInt = SOME ~9223372036854775808
val maxInt = SOME 9223372036854775807
