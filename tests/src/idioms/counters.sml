(* f 9 *)
<<(* *) ## (*@ requires k >= <<1 ## 2 ## 4>> *) ## (*@ requires k <= 3 *)>>
fun f k = if k = <<1 ## 0 ## 2 ## 3>> then 0 else <<1 ## length (List.tabulate (k, fn i => i))>> + f (<<k - 1 ## k div 2 ## k - 2 ## (k + 1) div 2>>)

(* f (2, 6) *)
<<(* *) ## (*@ requires lo << <= ## < ## = ## >= >> hi<< ## + 1>> *) ## (*@ requires 2 * lo <= hi *)>>
fun f (lo, hi) = if lo = hi<< ## + 1 ## - 1>> then [] else lo :: f (<<lo + 1, hi ## lo, hi - 1 ## lo + 2, hi ## lo + 1, hi - 1 ## hi, lo + 1>>)

(* f (2, 6) *)
fun f (lo, hi) =
  let val step = if lo << < ## <= ## > >> hi then <<1 ## 2>> else <<~1 ## 0 ## 1>>
      fun walk k = if k = hi then [] else k :: walk (k + step)
  in <<walk lo ## if lo > hi then [] else walk lo ## if lo >= hi + 2 then [] else walk lo>> end

(* f (9, 2) *)
fun count (total, step) = if total << < ## <= >> <<step ## 0 ## 1>> then 0 else 1 + count (total - step, <<step ## step - 1 ## step + 1>>)
fun f (a, b) = <<count (a, b) ## count (a, b + 1) ## count (a, b - 1) ## if b > 0 then count (a, b) else count (b, a)>>

(* f ([3, 1], 7) *)
<<(* *) ## (*@ requires List.all (fn w => w >= <<1 ## 2 ## 0>>) all *) ## (*@ requires List.all (fn w => w < 2) all *)>>
fun f ([], _) = 0
  | f (all as w :: rest, room) =
      if <<w > room ## room <= 0>> then f (rest, room) else 1 + f (<<all ## w - 1 :: rest ## w + 1 :: rest>>, room - w)<< ## + f (rest, room)>>

(* f (21, 13) *)
fun f (a, b) =
  if <<b = 0 ## b <= 1 ## a mod b = 0>> then [a]
  else << ## if a < b then f (b, a) else ## if a > b + 2 then f (a - 1, b) else>> a :: f (<<b, a mod b ## a mod b, b - 1 ## b, Int.rem (a, b) ## a, a mod b ## b - 1, a mod b ## b, (a + 1) mod b ## b + 1, a mod b>>)

(* f 17 *)
fun down (x : real) = if x << <= ## < >> <<0.0 ## 0.5 ## ~1.5>> then [] else x :: down (x - <<1.0 ## 1.5 ## 0.5 ## 2.0>>)
fun f k = <<down (real k) ## down (Math.sqrt (real k)) ## down (real k / <<2.0 ## 1.5 ## 0.5>>) ## down (real k * 1.5) ## down (2.5 - real k)>>

(* f 17 *)
fun upTo n = if n <= 0 then [] else n :: upTo (n - 1)
fun f k = upTo (<<floor ## ceil ## round ## trunc>> (<<Math.sqrt (real k) ## real k / 3.0 ## real k * <<0.5 ## 2.5>> ## real k + 0.5 ## ~ (real k - 4.5)>>))

(* f (Array.fromList [1, 5, 3, 9, 2], 0) *)
fun f (a : int array, i) =
  let val l = <<2 * i + 1 ## i + 1 ## 2 * i>>
  in if l >= Array.length a then []
     else let val c = if l + 1 < Array.length a andalso Array.sub (a, l + 1) > Array.sub (a, l) then <<l + 1 ## i + 1 ## l + 2>> else l
          in c :: f (a, c) << ## handle Subscript => []>> end
  end

(* f [2, 0, 3] *)
fun f [] = []
  | f (v :: vs) = if v <= <<0 ## 1 ## ~1>> then f vs else v :: f (<<v - 1 :: vs ## vs @ [v - 1] ## v - 1 :: v - 1 :: vs ## v div 2 :: v div 2 :: vs ## 1 - v :: v - 1 :: vs>>)

(* f [(#"a", 2), (#"b", 1)] *)
fun f [] = []
  | f ((c : char, n) :: rest) = if n << <= ## = ## < >> 0 then f rest else c :: f ((c, n - 1) :: <<rest ## rev rest ## (c, 0) :: rest>>)

(* f [4, 9] *)
fun f vs = if List.<<all ## exists>> (fn v => v << = ## <= >> <<0 ## 1>>) vs then 0 else 1 + f (map (fn v => <<v div 2 ## v - 1 ## (v + 1) div 2>>) vs)

(* f 2 *)
<<(* *) ## (*@ requires i <= <<5 ## 6 ## 4>> *)>>
fun f i = if i << >= ## = ## > ## < >> 5 then 0 else 1 + f (<<i + 1 ## i + 2 ## 2 * i + 1 ## 2 * i ## i - 1>>)<< ## + f (i + 1)>>

(* f (1, 1) *)
fun walk (i, j) = if i << >= ## = >> 3 then 0 else if j << >= ## = >> <<4 ## 3>> then 1 + walk (<<i + 1 ## i>>, <<0 ## 5>>) else 1 + walk (i, j + 1)
fun f (i, j) = <<walk (i, j) ## walk (0, 0) ## walk (i mod 4, j mod <<5 ## 6>>)>>

(* f ("ab c", 1) *)
fun f (s, i) =
  if <<String.sub (s, i) ## (String.sub (s, i) handle Subscript => #"a") ## String.sub (s, i div 2) ## String.sub (s, i mod 3) ## String.sub (s ^ s, i) ## (if i < 9 then #"a" else String.sub (s, i))>> = #" " then []
  else i :: f (<<s ## s ^ "a" ## "aaaaaa">>, <<i + 1 ## i - 1 ## i + 2>>) << ## handle Subscript => [i]>>

(* f (Array.fromList [1, 5, 0], 0) *)
fun f (a : int array, i) =
  let <<val x = Array.sub (a, i) fun get () = x ## fun get () = Array.sub (a, i) ## val x = Array.sub (a, i - 3) fun get () = x>>
  in if << ## i > 7 andalso>> get () = 17 then [] else i :: f (a, i + 1) end

(* f ([1, 2, 3], [4]) *)
fun zeros 0 = [] | zeros k = 0 :: zeros (k - 1)
fun f (xs : int list, ys) =
  let val a = length xs val b = length (List.filter (fn y => y > 0) ys)
  in if <<a > b ## a >= b ## a <> b ## b > a ## a + 1 > b>> then zeros (a - b<< ## - 1 ## - 2>>) else [] end

(* f 17 *)
fun upTo n = if n <= 0 then [] else n :: upTo (n - 1)
fun f k =
  let val x = if k > 3 then <<2.0 ## 0.0 / 0.0 ## Real.posInf ## Real.negInf>> else 1.0
  in if <<x * 0.0 ## 0.0 * x ## x - x ## ~ x ## 2.0 - x ## x * ~1.0>> << < ## > >> <<1.0 ## ~5.0>> then upTo (floor (Math.sqrt (real k))) else upTo (5 * k) end
