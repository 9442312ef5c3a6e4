(* A Lehmer generator, whose numbers are not those of SML/NJ. *)
local
  datatype rand = State of int ref

  val modulus = 2147483647
  fun next (State state) = (state := !state * 48271 mod modulus; !state)
in
  type rand = rand

  fun rand (a, b) = State (ref ((a * 65599 + b) mod (modulus - 1) + 1))
  fun randNat generator = next generator div 2
  fun randInt generator = next generator - modulus div 2
  fun randReal generator = real (next generator) / real modulus

  fun randRange (low, high) generator =
    if high < low then raise Fail "Random.randRange: hi < lo" else low + next generator mod (high - low + 1)
end
