exception Unordered
datatype real_order = LESS | EQUAL | GREATER | UNORDERED
datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO
datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL

fun getRoundingMode () = TO_NEAREST
