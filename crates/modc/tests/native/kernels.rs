//! Loops over machine values allocate nothing, so however long they run they never fill the nursery.

use crate::debugging::gdb;
use crate::support::Project;

fn collects(project: &Project, main: &str) -> bool {
    project.modc(&format!("build {main} --verify")).succeeds();
    let said = gdb(project, &["break modc_rt_collect", "run"]);
    assert!(said.contains("Breakpoint 1, ") != said.contains("exited normally"), "{said}");
    said.contains("Breakpoint 1, ")
}

#[test]
fn the_kernels_never_collect() {
    for kernel in ["complex", "hash32", "hash64", "int64-fold"] {
        assert!(!collects(&Project::copy_of(format!("bench/kernels/{kernel}/sml")), "main.mlb"), "{kernel}");
    }
}

#[test]
fn a_function_that_is_too_large_to_clone_is_called_without_boxes() {
    let rounds = "val h = Word64.xorb (h * 0wx9E3779B97F4A7C15, Word64.>> (h, 0w29)) + Word32.toLarge k\n".repeat(80);
    let library = format!(
        "val total : real ref = ref 0.0
         datatype shape = Dot | Circle of {{centre : real * real, radius : Real32.real}}
         val shapes = [Dot, Circle {{centre = (1.0, 2.0), radius = 0.5}}]
         fun mix (h : Word64.word, k : Word32.word, x : real, points : (real * real) array) : Word64.word =
           let {rounds}
           in Array.modify (fn (a, b) => (b, a + x)) points; total := !total + x; h end"
    );
    let main = |kept: &str| {
        format!(
            "val points = Array.array (3, (0.0, 1.0))
             val kept : Word64.word list ref = ref []
             fun size (Circle {{centre = (x, y), radius}}) = x * y + Real32.toLarge radius | size Dot = 0.0
             fun loop (0, h) = h
               | loop (n, h) = ({kept}; loop (n - 1, mix (h, Word32.fromInt n, size (List.nth (shapes, n mod 2)), points)))
             val () = print (Word64.toString (loop (200000, 0w1)))"
        )
    };
    let project = Project::new(&[("main.mlb", "$(SML_LIB)/basis/basis.mlb mix.sml main.sml"), ("mix.sml", &library)]);
    project.write("main.sml", main("()"));
    assert!(!collects(&project, "main.mlb"));
    assert!(project.modc("emit defun main.mlb --module Main").succeeds().contains("call Mix.mix$unboxed("));
    project.write("main.sml", main("kept := [h]"));
    assert!(collects(&project, "main.mlb"));
}

#[test]
fn copying_sequences_of_several_types_keeps_each_packed() {
    let source = "
        val () =
          let
            fun doubled v = Vector.concat [v, VectorSlice.vector (VectorSlice.slice (v, 1, NONE))]
            fun through v =
              let val a = Array.array (Vector.length v, Vector.sub (v, 0))
              in Array.copyVec {src = v, dst = a, di = 0}; Array.vector a end
            val words = through (doubled (Vector.tabulate (50, Word32.fromInt)))
            val reals = through (doubled (Vector.tabulate (50, real)))
          in
            print (Word32.toString (Vector.foldl op + 0w0 words) ^ Int.toString (trunc (Vector.foldl op + 0.0 reals)))
          end";
    let project = Project::new(&[("main.sml", source)]);
    project.modc("build main.sml --verify").succeeds();
    assert_eq!(project.output(), "9922450");
    let code = project.modc("emit defun main.sml").succeeds();
    assert!(code.contains("copy_elements") && !code.contains("alloc box") && !code.contains("_tag"), "{code}");
}
