(* The settings of SML/NJ that files often change. They have no effect here. *)
structure Print = struct
  val printDepth = ref 5
  val printLength = ref 12
  val stringDepth = ref 70
  val intinfDepth = ref 70
  val linewidth = ref 79
  val signatures = ref 2
  val printLoop = ref true
  val printOpens = ref true
end

structure MC = struct
  val matchRedundantError = ref true
  val matchRedundantWarn = ref true
  val matchNonExhaustiveError = ref false
  val matchNonExhaustiveWarn = ref true
  val bindNonExhaustiveError = ref false
  val bindNonExhaustiveWarn = ref true
end

val polyEqWarn = ref true
val printWarnings = ref true
val lazysml = ref false
