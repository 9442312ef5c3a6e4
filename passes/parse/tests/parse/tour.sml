(* Every production (* and a nested comment *), in any script: λ → ∞ *)
infixr 5 ++
datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a forest
and ('a, 'b) either = Left of 'a | op Right of {key : 'b, 2 : unit -> int}
withtype 'a forest = 'a tree list
(*@ measure height Leaf = 0 | height (Node (l, _, f)) = 1 + max (height l, 2 * (size f + cost (f _)))
        and one Leaf = 1 *)
(*@ size tree = height *)
datatype copy = datatype List.list
abstype set = Set of int list with val empty = Set [] end
exception Bad of string and Worse = General.Fail
type point = {x : real, y : real} and 'a pair = 'a * 'a;

(*@ expect O(n log n) *)
fun [] ++ ys = ys | (x :: xs) ++ ys = x :: xs ++ ys
fun 'a id (x : 'a) : 'a = x and first {x, y = _ : int, z as SOME _, ...} = x
val rec loop = fn 0 => () | n => loop (n - 1)
val all as [a, ~1, 0x1F, 0w7, #"a", "b\n\065"] = (1.5e~3, #1 (1, 2), op * , {a = 1})
local open List Option nonfix + in
  val run = let val r = ref 0; in while !r < 3 andalso true orelse false do r := + (!r, 1); !r end
end
fun size t = rec t of Leaf => 0 | Node ((_, l), _, _) => (print "."; force l : int) handle Bad _ => raise Div
fun vowel (#"a" | #"e") = true | vowel c = (case c of #"i" => true | _ => if c = #"o" then true else false);
id 3;

signature S = sig
  eqtype t type 'a u = 'a list and v
  datatype d = D of t datatype e = datatype bool
  val x : t and + : t * t -> t
  exception E of t
  structure A : T where type t = int and type 'a B.u = 'a
  include T U
  sharing type t = A.t sharing A = B
end
functor F (X : S) :> S = struct open X end and G (type t val x : t) = let val y = x in F (val x = y) end
structure M : S = F (G (struct end)) and N = M.A :> sig end
