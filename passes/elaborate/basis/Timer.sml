(* Every timer reads zero, as the clock of Time stands still. *)
local
  datatype cpu_timer = Cpu
  datatype real_timer = Wall
in
  type cpu_timer = cpu_timer
  type real_timer = real_timer

  fun startCPUTimer () = Cpu
  fun startRealTimer () = Wall
  val totalCPUTimer = startCPUTimer
  val totalRealTimer = startRealTimer

  fun checkCPUTimer Cpu = {usr = Time.now (), sys = Time.now ()}
  fun checkCPUTimes timer = {nongc = checkCPUTimer timer, gc = checkCPUTimer timer}
  fun checkGCTime Cpu = Time.now ()
  fun checkRealTimer Wall = Time.now ()
end
