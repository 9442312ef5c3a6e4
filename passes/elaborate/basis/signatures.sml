(* The signatures of the Basis that programs give to the parameters of their functors. *)
signature INTEGER = sig
  eqtype int
  val precision : Int.int option
  val minInt : int option and maxInt : int option
  val toInt : int -> Int.int and toLarge : int -> LargeInt.int
  val fromInt : Int.int -> int and fromLarge : LargeInt.int -> int
  val + : int * int -> int and - : int * int -> int and * : int * int -> int
  val div : int * int -> int and mod : int * int -> int and quot : int * int -> int and rem : int * int -> int
  val min : int * int -> int and max : int * int -> int
  val ~ : int -> int and abs : int -> int
  val < : int * int -> bool and <= : int * int -> bool and > : int * int -> bool and >= : int * int -> bool
  val compare : int * int -> order
  val sign : int -> Int.int
  val sameSign : int * int -> bool
  val fmt : StringCvt.radix -> int -> string
  val toString : int -> string
  val scan : StringCvt.radix -> (char, 'a) StringCvt.reader -> (int, 'a) StringCvt.reader
  val fromString : string -> int option
end

signature WORD = sig
  eqtype word
  val wordSize : int
  val toInt : word -> int and toIntX : word -> int and toLargeInt : word -> int and toLargeIntX : word -> int
  val fromInt : int -> word and fromLargeInt : int -> word
  val toLarge : word -> LargeWord.word and toLargeX : word -> LargeWord.word
  val toLargeWord : word -> LargeWord.word and toLargeWordX : word -> LargeWord.word
  val fromLarge : LargeWord.word -> word and fromLargeWord : LargeWord.word -> word
  val andb : word * word -> word and orb : word * word -> word and xorb : word * word -> word
  val << : word * Word.word -> word and >> : word * Word.word -> word and ~>> : word * Word.word -> word
  val + : word * word -> word and - : word * word -> word and * : word * word -> word
  val div : word * word -> word and mod : word * word -> word
  val min : word * word -> word and max : word * word -> word
  val ~ : word -> word and notb : word -> word
  val < : word * word -> bool and <= : word * word -> bool and > : word * word -> bool and >= : word * word -> bool
  val compare : word * word -> order
  val fmt : StringCvt.radix -> word -> string
  val toString : word -> string
  val scan : StringCvt.radix -> (char, 'a) StringCvt.reader -> (word, 'a) StringCvt.reader
  val fromString : string -> word option
end

signature MATH = sig
  type real
  val pi : real and e : real
  val sqrt : real -> real and exp : real -> real and ln : real -> real and log10 : real -> real
  val sin : real -> real and cos : real -> real and tan : real -> real
  val asin : real -> real and acos : real -> real and atan : real -> real
  val sinh : real -> real and cosh : real -> real and tanh : real -> real
  val atan2 : real * real -> real and pow : real * real -> real
end

signature LIST = sig
  datatype list = datatype list
  exception Empty
  val null : 'a list -> bool
  val length : 'a list -> int
  val hd : 'a list -> 'a and last : 'a list -> 'a
  val tl : 'a list -> 'a list and rev : 'a list -> 'a list
  val @ : 'a list * 'a list -> 'a list and revAppend : 'a list * 'a list -> 'a list
  val getItem : 'a list -> ('a * 'a list) option
  val nth : 'a list * int -> 'a
  val take : 'a list * int -> 'a list and drop : 'a list * int -> 'a list
  val concat : 'a list list -> 'a list
  val app : ('a -> unit) -> 'a list -> unit
  val map : ('a -> 'b) -> 'a list -> 'b list
  val mapPartial : ('a -> 'b option) -> 'a list -> 'b list
  val find : ('a -> bool) -> 'a list -> 'a option
  val filter : ('a -> bool) -> 'a list -> 'a list
  val partition : ('a -> bool) -> 'a list -> 'a list * 'a list
  val foldl : ('a * 'b -> 'b) -> 'b -> 'a list -> 'b and foldr : ('a * 'b -> 'b) -> 'b -> 'a list -> 'b
  val exists : ('a -> bool) -> 'a list -> bool and all : ('a -> bool) -> 'a list -> bool
  val tabulate : int * (int -> 'a) -> 'a list
  val collate : ('a * 'a -> order) -> 'a list * 'a list -> order
end
