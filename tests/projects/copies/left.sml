structure Left =
struct
  fun grow [] = Lib.Leaf
    | grow (key :: keys) = Lib.insert String.compare (grow keys, key)

  val tree = grow (CommandLine.arguments () @ ["b", "l", "z", "a"])
  val () = print (Lib.show String.toString tree ^ "\n")

  (* The copies hold equal constants, and each module must still know its own. *)
  val default = "default"
  val () = print (Bool.toString (MLton.eq (Lib.longest String.size default tree, default)) ^ "\n")

  (* The copies differ only in a constant. *)
  val () = print (Lib.pad String.toString "<l>" tree ^ "\n")

  (* The copies differ only in their lines. *)
  val () = Lib.visit
    (fn key =>
      print (key ^ "\n"))
    tree
end
