datatype bool = datatype bool
val not = not

fun toString true = "true"
  | toString false = "false"

fun scan read source =
  let
    fun word ([], value, rest) = SOME (value, rest)
      | word (letter :: letters, value, rest) =
          case read rest of
            SOME (c, after) => if Char.toLower c = letter then word (letters, value, after) else NONE
          | NONE => NONE
    val start = StringCvt.skipWS read source
  in
    case word (explode "true", true, start) of
      NONE => word (explode "false", false, start)
    | found => found
  end

fun fromString text = StringCvt.scanString scan text
