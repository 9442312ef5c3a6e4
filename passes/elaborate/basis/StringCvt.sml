datatype radix = BIN | OCT | DEC | HEX
datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
type ('a, 'b) reader = 'b -> ('a * 'b) option
type cs = char list

local
  fun repeat (c, n) = if n <= 0 then "" else str c ^ repeat (c, n - 1)
in
  fun padLeft c width s = repeat (c, width - size s) ^ s
  fun padRight c width s = s ^ repeat (c, width - size s)
end

fun splitl p (read : (char, 'a) reader) source =
  case read source of
    NONE => ("", source)
  | SOME (c, rest) =>
      if p c then let val (text, after) = splitl p read rest in (str c ^ text, after) end else ("", source)

fun takel p read source = #1 (splitl p read source)
fun dropl p read source = #2 (splitl p read source)
fun skipWS read source = dropl Char.isSpace read source

fun scanString (scan : (char, cs) reader -> ('a, cs) reader) text =
  case scan List.getItem (explode text) of
    SOME (value, _) => SOME value
  | NONE => NONE
