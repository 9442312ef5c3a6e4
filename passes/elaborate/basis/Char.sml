type char = char
type string = string

val minChar = #"\000"
val maxChar = #"\255"
val maxOrd = 255

val ord = ord
val chr = chr
fun succ c = chr (ord c + 1)
fun pred c = chr (ord c - 1)

fun contains text (c : char) = List.exists (fn member => member = c) (explode text)
fun notContains text c = not (contains text c)

fun isAscii c = c <= #"\127"
fun isUpper c = #"A" <= c andalso c <= #"Z"
fun isLower c = #"a" <= c andalso c <= #"z"
fun isDigit c = #"0" <= c andalso c <= #"9"
fun isAlpha c = isUpper c orelse isLower c
fun isAlphaNum c = isAlpha c orelse isDigit c
fun isHexDigit c = isDigit c orelse #"a" <= c andalso c <= #"f" orelse #"A" <= c andalso c <= #"F"
fun isSpace c = c = #" " orelse #"\t" <= c andalso c <= #"\r"
fun isPrint c = #" " <= c andalso c <= #"~"
fun isGraph c = #"!" <= c andalso c <= #"~"
fun isPunct c = isGraph c andalso not (isAlphaNum c)
fun isCntrl c = isAscii c andalso not (isPrint c)

fun toLower c = if isUpper c then chr (ord c + 32) else c
fun toUpper c = if isLower c then chr (ord c - 32) else c

local
  (* The letters that escape the consecutive codes from 7. *)
  val letters = "abtnvfr"

  fun letter (i, c) =
    if i <= 0 then NONE else if String.sub (letters, i - 1) = c then SOME (chr (i + 6)) else letter (i - 1, c)
in
  fun toString #"\\" = "\\\\"
    | toString #"\"" = "\\\""
    | toString c =
        if isPrint c then str c
        else if #"\a" <= c andalso c <= #"\r" then "\\" ^ substring (letters, ord c - 7, 1)
        else if c < #" " then "\\^" ^ str (chr (ord c + 64))
        else "\\" ^ Int.toString (ord c)

  fun scan read source =
    let
      fun code (_, 0, n, rest) = if n <= maxOrd then SOME (chr n, rest) else NONE
        | code (base, count, n, rest) =
            case read rest of
              NONE => NONE
            | SOME (c, rest) =>
                case StringCvt.scanString (Int.scan StringCvt.HEX) (str c) of
                  SOME digit => if digit < base then code (base, count - 1, n * base + digit, rest) else NONE
                | NONE => NONE
      fun control (SOME (c, rest)) = if #"@" <= c andalso c <= #"_" then SOME (chr (ord c - 64), rest) else NONE
        | control NONE = NONE
      fun escape start =
        case read start of
          NONE => NONE
        | SOME (#"^", rest) => control (read rest)
        | SOME (#"u", rest) => code (16, 4, 0, rest)
        | SOME (c, rest) =>
            if c = #"\\" orelse c = #"\"" then SOME (c, rest)
            else if isDigit c then code (10, 3, 0, start)
            else Option.map (fn named => (named, rest)) (letter (7, c))
    in
      case read source of
        SOME (#"\\", rest) => escape rest
      | SOME (c, rest) => if isPrint c then SOME (c, rest) else NONE
      | NONE => NONE
    end
end

fun toCString #"?" = "\\?"
  | toCString #"'" = "\\'"
  | toCString c =
      if isPrint c orelse #"\a" <= c andalso c <= #"\r" then toString c
      else "\\" ^ StringCvt.padLeft #"0" 3 (Int.fmt StringCvt.OCT (ord c))

fun fromString text = StringCvt.scanString scan text

val compare : char * char -> order = Primitive.compare
val op < : char * char -> bool = Primitive.less
val op <= : char * char -> bool = Primitive.less_equal
val op > : char * char -> bool = Primitive.greater
val op >= : char * char -> bool = Primitive.greater_equal
