val () = Imports.run ()
