# Runs a program in a small Scheme, from a file or from standard input, and prints each top-level value.
import Compile
import IO
import List
import Reader
import Sys
import Value

fun source () =
  case Sys.args () of
  | [] => IO.read_all ()
  | [path] => IO.read_file path
  | _ => raise Failure "usage: scheme [FILE]"
  end

fun report value = case value of Value.Nothing => () | _ => println (Value.text value) end

fun stop message = (IO.eprintln message; Sys.exit 1)

do try Reader.read (source ()) |> List.iter (fn form => report (Compile.run form)) catch
   | Failure message => stop message
   | TypeError message => stop message
   | DivideByZero => stop "division by zero"
   | Overflow => stop "an integer is too large"
   end
