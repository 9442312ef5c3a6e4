(* A program under analysis has no files: opening one raises Io, and the standard input is empty. *)
type vector = string
type elem = char

local
  datatype instream = Input
  datatype outstream = Output

  fun refuse (function, name) = raise IO.Io {name = name, function = function, cause = Fail "no file system"}
in
  type instream = instream
  type outstream = outstream

  val stdIn = Input
  val stdOut = Output
  val stdErr = Output

  fun openIn name : instream = refuse ("openIn", name)
  fun openString text : instream = refuse ("openString", text)
  fun openOut name : outstream = refuse ("openOut", name)
  fun openAppend name : outstream = refuse ("openAppend", name)

  fun closeIn Input = ()
  fun endOfStream Input = true
  fun input Input = ""
  fun inputAll Input = ""
  fun inputN (Input, _ : int) = ""
  fun input1 Input : char option = NONE
  fun lookahead Input : char option = NONE
  fun inputLine Input : string option = NONE
  fun scanStream (_ : (char, unit) StringCvt.reader -> ('a, unit) StringCvt.reader) Input : 'a option = NONE

  fun output (Output, text) = print text
  fun output1 (Output, c) = print (str c)
  fun flushOut Output = ()
  fun closeOut Output = ()
end

val print = print
