structure OSPath : OS_PATH =
struct
  exception Path
  exception InvalidArc

  val parentArc = ".."
  val currentArc = "."

  fun isAbsolute (path : string) : bool = String.isPrefix "/" path
  fun isRelative (path : string) : bool = not (isAbsolute path)
  fun isRoot (path : string) : bool = path = "/"
  fun validVolume ({vol, ...} : {isAbs : bool, vol : string}) : bool = vol = ""
  fun getVolume (_ : string) : string = ""

  fun arcsOf (path : string) : string list =
    if path = "" then []
    else String.fields (fn c => c = #"/") (String.extract (path, if isAbsolute path then 1 else 0, NONE))

  fun join (isAbs : bool, arcs : string list) : string = (if isAbs then "/" else "") ^ String.concatWith "/" arcs
  fun checked (arc : string) : string = if Char.contains arc #"/" then raise InvalidArc else arc

  fun fromString (path : string) = {isAbs = isAbsolute path, vol = "", arcs = arcsOf path}

  fun toString {isAbs = false, vol = _, arcs = "" :: _} = raise Path
    | toString {isAbs, vol, arcs} = if vol = "" then join (isAbs, List.map checked arcs) else raise Path

  fun extend (start : string, rest : string) : string =
    if start = "" orelse String.isSuffix "/" start then start ^ rest else start ^ "/" ^ rest

  fun concat (start : string, rest : string) : string =
    if isAbsolute rest then raise Path
    else if rest <> "" then extend (start, rest)
    (* An empty last arc is dropped, as in MLton. *)
    else if String.isSuffix "/" start andalso not (isRoot start) then substring (start, 0, size start - 1)
    else start

  (* The index after the last of a character, or 0. *)
  fun afterLast (wanted : char, path : string) : int =
    let fun from (i : int) : int = if i = 0 orelse String.sub (path, i - 1) = wanted then i else from (i - 1)
    in from (size path) end

  fun file (path : string) : string = String.extract (path, afterLast (#"/", path), NONE)
  fun dir (path : string) : string =
    case afterLast (#"/", path) of 0 => "" | 1 => "/" | start => substring (path, 0, start - 1)

  fun splitDirFile (path : string) = {dir = dir path, file = file path}
  fun joinDirFile ({dir, file} : {dir : string, file : string}) : string = extend (dir, checked file)

  fun getParent (path : string) : string =
    case file path of
      "" => if isRoot path then path else path ^ parentArc
    | "." => path ^ "."
    | ".." => path ^ "/.."
    | _ => if dir path = "" then currentArc else dir path

  fun splitBaseExt (path : string) : {base : string, ext : string option} =
    let
      val start = afterLast (#".", path)
    in
      if start <= afterLast (#"/", path) + 1 orelse start = size path then {base = path, ext = NONE}
      else {base = substring (path, 0, start - 1), ext = SOME (String.extract (path, start, NONE))}
    end

  fun joinBaseExt {base, ext = (NONE | SOME "")} = base
    | joinBaseExt {base, ext = SOME ext} = base ^ "." ^ ext

  fun base (path : string) : string = #base (splitBaseExt path)
  fun ext (path : string) : string option = #ext (splitBaseExt path)

  fun canonicalArcs (path : string) : string list =
    let
      fun add (("" | "."), kept) = kept
        | add ("..", []) = if isAbsolute path then [] else [parentArc]
        | add ("..", kept as last :: earlier) = if last = parentArc then parentArc :: kept else earlier
        | add (arc, kept) = arc :: kept
    in
      List.rev (List.foldl add [] (arcsOf path))
    end

  fun orCurrent (path : string) : string = if path = "" then currentArc else path
  fun mkCanonical (path : string) : string = orCurrent (join (isAbsolute path, canonicalArcs path))
  fun isCanonical (path : string) : bool = path = mkCanonical path

  fun mkAbsolute ({path, relativeTo} : {path : string, relativeTo : string}) : string =
    if isRelative relativeTo then raise Path
    else if isAbsolute path then path
    else mkCanonical (concat (relativeTo, path))

  fun mkRelative ({path, relativeTo} : {path : string, relativeTo : string}) : string =
    let
      fun climb (arcs : string list, from : string list) : string list =
        if not (List.null arcs orelse List.null from) andalso List.hd arcs = List.hd from then
          climb (List.tl arcs, List.tl from)
        else List.map (fn _ => parentArc) from @ arcs
    in
      if isRelative relativeTo then raise Path
      else if isRelative path then path
      else
        case climb (if isRoot path then [] else arcsOf path, canonicalArcs relativeTo) of
          arcs as "" :: _ :: _ => join (false, currentArc :: arcs)
        | arcs => orCurrent (join (false, arcs))
    end

  fun fromUnixPath (path : string) : string = path
  fun toUnixPath (path : string) : string = path
end
