(* From the SML/NJ library, which course code often assumes. `sort` is stable. *)
local
  fun merge _ ([], ys) = ys
    | merge _ (xs, []) = xs
    | merge greater (x :: xs, y :: ys) =
        if greater (x, y) then y :: merge greater (x :: xs, ys) else x :: merge greater (xs, y :: ys)

  fun unique compare (x :: y :: rest) =
        (case compare (x, y) of
           EQUAL => unique compare (x :: rest)
         | _ => x :: unique compare (y :: rest))
    | unique _ short = short
in
  fun sort _ [] = []
    | sort _ [x] = [x]
    | sort greater xs =
        let val half = length xs div 2
        in merge greater (sort greater (List.take (xs, half)), sort greater (List.drop (xs, half))) end

  fun uniqueSort compare xs = unique compare (sort (fn pair => compare pair = GREATER) xs)
end

fun sorted greater (x :: y :: rest) = not (greater (x, y)) andalso sorted greater (y :: rest)
  | sorted _ _ = true
