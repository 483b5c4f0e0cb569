# Picks from a JSON document and reshapes it, with a part of jq's filter language.
import IO
import Json
import List
import Reader
import Syntax
import Sys

fun answer render filter name text = Reader.read name text |> filter |> List.iter (fn json => println (render json))

fun main render args =
  case args of
  | "-c" :: rest => main Json.compact rest
  | [filter] => answer render (Syntax.compile filter) "input" (IO.read_all ())
  | [filter, path] => answer render (Syntax.compile filter) path (IO.read_file path)
  | _ => raise Failure "usage: query [-c] FILTER [FILE]"
  end

do try main Json.pretty (Sys.args ()) catch Failure message => (IO.eprintln message; Sys.exit 1) end
