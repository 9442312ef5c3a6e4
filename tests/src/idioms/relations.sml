(* f [1, 1, 2, 2, 3] *)
fun skip (_, []) = []
  | skip (k : int, all as v :: vs) = if v << = ## <= >> k then skip (k, vs) else <<all ## vs ## v :: all ## raise Empty>>
fun f [] = []
  | f (v :: vs) = <<v :: f (skip (v, vs)) ## (let val r = skip (v, vs) in length r :: f r end) ## f (skip (v, vs)) @ skip (v, vs) ## (f (skip (v, vs)) handle Empty => f vs) ## (ignore (skip (v, vs)); f vs)>>

(* f [Push 1, Push 2, Pop 2, Push 3] *)
datatype order = Push of int | Pop of int
fun pop (_, []) = []
  | pop (k, all as _ :: rest) = if k <= 0 then all else pop (k - 1, rest)
fun f orders = foldl (fn (Push x, s) => <<x :: s ## x :: x :: s>> | (Pop k, s) => <<pop (k, s) ## (ignore (pop (k, s)); s) ## pop (k, rev s) ## pop (k, s) @ pop (1, s)>>) [] orders

(* f [true, true, false, true, false] *)
fun take ([], back) = (case rev back of [] => ([], []) | _ :: front => (front, <<[] ## [] ## back>>))
  | take (_ :: front, back) = (front, back)
fun f requests = foldl (fn (true, (front, back)) => (front, 0 :: back) | (false, q) => <<take q ## (ignore (take q); q) ## take (take q) ## take (#2 q, #1 q)>>) ([], []) requests

(* f (Boss [Boss [], Boss [Boss []]]) *)
datatype org = Boss of org list
fun f (Boss staff) = <<foldl op+ 1 (map f staff) ## length (rev (map f staff)) ## (let val all = map f staff in length all + foldl op+ 0 (all @ all) end) ## foldl op+ 1 (map f (rev staff))>>

(* f [[1], [2, 3], []] *)
fun f [] = []
  | f [only] = only : int list
  | f (a :: b :: more) = f (<<(a @ b) :: more ## more @ [a @ b] ## (a @ a) :: more ## (0 :: a @ b) :: more>>)

(* f "ab,c,,d" *)
fun cut [] = ([], [])
  | cut (c :: cs) = let val (w, ws) = cut cs in if c = #"," then (<<[] ## w ## [c]>>, w :: ws) else (c :: w, <<ws ## ws ## [c] :: ws>>) end
fun f text = <<map (length o explode) (String.<<tokens ## fields>> (fn c => c = #",") text) ## map length (op :: (cut (explode text)))>>

(* f [1, 2, 3, 4, 5] *)
fun window ([], _, _) = []
  | window (v :: vs, lo, hi) = if hi = 0 then [] else if lo = 0 then v :: window (vs, 0, hi - 1) else window (vs, lo - 1, <<hi - 1 ## hi - 1 ## hi>>)
fun f [] = []
  | f (vs : int list) =
      let val total = length vs val mid = total div <<2 ## 3>>
      in f (window (vs, 0, <<mid ## total - 1 ## mid + 1>>)) @ mid :: f (window (vs, mid + <<1 ## 1 ## 0 ## 2>>, total)) end

(* f [1, 2, 3] *)
val seed = ref 7
fun roll sides = (seed := (!seed * 31 + 11) mod 1009; !seed mod sides)
fun f [] = []
  | f (vs : int list) =
      let val k = roll (length vs<< ## - 1 ## + 1>>)
      in k :: f (List.take (vs, k) @ List.drop (vs, <<k + 1 ## k ## roll (length vs) + 1>>)) << ## handle Subscript => vs>> end

(* f ([9, 9], [1]) *)
fun go ([], [], 0, out) = rev out
  | go ([], [], over, out) = go ([], [], <<0 ## over div 10 ## 1>>, over :: out)
  | go (a :: cs, [], over, out) = go (cs, [], (a + over) div 10, (a + over) mod 10 :: out)
  | go (cs, b :: bs, over, out) = go (<<cs ## b :: cs>>, bs, (b + over) div 10, b :: out)
fun f (left, right) = go (left, right, 0, [])

(* f (3, [1, 2, 3]) *)
val flag = ref false
fun toggled () = (flag := not (!flag); !flag)
fun f (n, xs : int list) =
  let val s = delay (if <<toggled () ## n > 2>> then (n, []) else (0, xs))
      fun down k = if k <= 0 then [] else k :: down (k - 1)
      val (a, b) = force s
      val (c, d) = <<force s ## (a, b)>>
  in down a @ down c @ rev b @ d end

(* f [1, 1, 2, 2, 3] *)
fun while' _ [] = <<[] ## [0]>>
  | while' p (x :: xs) = if p x then <<x :: while' p xs ## x :: x :: while' p xs ## while' p xs @ while' p xs ## x :: while' (not o p) xs>> else <<[] ## [] ## xs ## while' p xs>>
fun after _ [] = []
  | after p (all as x :: xs) = if p x << ## andalso not (null xs) ## andalso x > 0>> then after p xs else <<all ## xs ## x :: after p xs>>
fun f [] = []
  | f ((x : int) :: xs) = while' (fn y => <<y = x ## y >= x ## y < 2>>) xs @ f (after (fn y => <<y = x ## y > x ## y < 2 ## y = x + 1>>) <<xs ## xs ## (rev xs)>>)

(* f (N [N [], N [N []]]) *)
datatype rose = N of rose list
fun f (N kids) = N (each kids)
and each l = if null l then [] else f (hd l) :: each (<<tl l ## tl (rev l) ## tl (tl l) ## if null (tl l) then [] else hd l :: tl (tl l)>>)

(* f ([0], true, 3) *)
fun count n = if n <= 0 then 0 else 1 + count (n - 1)
fun f ([], _, _) = 0
  | f (x :: _, b, n) =
      let val s = delay (<<if ((x > 0 orelse raise Empty) handle Div => raise Empty) then 1 else 2 ## case x of 1 => 1 ## if x > 0 then 1 else raise Empty>>)
      in count (if b then 1 else 2) + (if x << > ## = >> <<0 ## 1>> then force s + force s else count n) end

(* f [1, 0, 1, 0, 0] *)
datatype tree = Tip | Fork of tree * tree
fun f (0 :: rest) = (Tip, rest)
  | f (1 :: rest) =
      (let val (a, after) = f rest
          val (b, last) = f <<after ## rest ## (0 :: after) ## (tl after)>>
          << ## val (_, last) = f after ## val (_, last) = f last>>
      in (Fork (a, b), <<last ## after ## last @ last ## rest>>) end << ## handle Empty => f rest>>)
  | f <<_ = raise Empty ## rest = (Tip, rest)>>

(* f [1, 0, 1, 2, 2] *)
fun f (0 :: rest) = <<SOME rest ## SOME (rev rest) ## NONE>>
  | f (1 :: rest) = many rest
  | f _ = NONE
and many (2 :: rest) = SOME rest
  | many all = case f all of SOME rest => many <<rest ## (tl all)>> | NONE => <<NONE ## many (tl all) ## SOME all>>

(* f (1, 9, 2) *)
fun f (from, upto, step) =
  if from << > ## >= ## = >> upto then [] else from :: f (from + step, upto, <<step ## step + 1 ## step - 1 ## 2 * step>>)
