(* The clock stands still, so that a run gives the same result every time. *)
exception Time

local
  datatype time = Microseconds of int
in
  type time = time

  val zeroTime = Microseconds 0
  fun now () = !(ref zeroTime)

  fun fromMicroseconds n = Microseconds n
  fun toMicroseconds (Microseconds n) = n
end

fun fromNanoseconds n = fromMicroseconds (Int.quot (n, 1000))
fun toNanoseconds time = toMicroseconds time * 1000
fun fromMilliseconds n = fromMicroseconds (n * 1000)
fun toMilliseconds time = Int.quot (toMicroseconds time, 1000)
fun fromSeconds n = fromMicroseconds (n * 1000000)
fun toSeconds time = Int.quot (toMicroseconds time, 1000000)
fun fromReal seconds = fromMicroseconds (round (seconds * 1e6))
fun toReal time = real (toMicroseconds time) / 1e6
fun fmt digits time = Real.fmt (StringCvt.FIX (SOME digits)) (toReal time)
fun toString time = fmt 3 time
fun scan read source = Option.map (fn (seconds, rest) => (fromReal seconds, rest)) (Real.scan read source)
fun fromString text = StringCvt.scanString scan text

fun compare (a, b) = Int.compare (toMicroseconds a, toMicroseconds b)
fun a + b = fromMicroseconds (Int.+ (toMicroseconds a, toMicroseconds b))
fun a - b = fromMicroseconds (Int.- (toMicroseconds a, toMicroseconds b))
fun a < b = compare (a, b) = LESS
fun a > b = b < a
fun a <= b = not (b < a)
fun a >= b = not (a < b)
