//! How much memory a program takes, and that the collector keeps every object intact as it ages and moves.

use crate::support::{Project, run};

fn built(source: &str) -> Project {
    let files = "$(SML_LIB)/basis/basis.mlb\n$(SML_LIB)/basis/mlton.mlb\nmain.sml\n";
    let project = Project::new(&[("main.mlb", files), ("main.sml", source)]);
    project.modc("build main.mlb").succeeds();
    project
}

/// Replaces items of every layout at random, by stores into objects of every age and from deep recursions. Each item
/// follows from its key, so it can be checked, and the program prints how many were.
const CHURN: &str = r#"
val (width, steps) =
  case map Int.fromString (CommandLine.arguments ()) of [SOME a, SOME b] => (a, b) | _ => raise Match
datatype item = Text of string | Reals of real * string * real | Cells of int list | Row of int list array
              | Numbers of int vector | Link of entry ref
withtype entry = int * item
val seed = ref 1
fun random bound = (seed := (!seed * 48271) mod 2147483647; !seed mod bound)
fun text key = CharVector.tabulate (key mod 70, fn i => chr (48 + (key + i) mod 64))
fun size key = if key mod 997 = 0 then 4000 + key mod 9000 else key mod 40
val table = Array.tabulate (width, fn _ => ref (0, Text ""))
fun make key =
  (key, case key mod 6 of
          0 => Text (text key)
        | 1 => Reals (real key, text key, 0.5)
        | 2 => Cells (List.tabulate (size key, fn i => key + i))
        | 3 => Row (Array.array (size key, [key]))
        | 4 => Numbers (Vector.tabulate (size key, fn i => key + i))
        | _ => Link (ref (make (key - 1 - random 5))))
val checked = ref 0
fun holds (key, item) =
  case item of
    Text it => it = text key
  | Reals (a, it, b) => Real.== (a, real key) andalso it = text key andalso Real.== (b, 0.5)
  | Cells it => it = List.tabulate (size key, fn i => key + i)
  | Row it => Array.length it = size key andalso Array.all (fn cell => cell = [key]) it
  | Numbers it => it = Vector.tabulate (size key, fn i => key + i)
  | Link it => holds (!it)
fun check entry = if holds entry then checked := !checked + 1 else raise Fail "damaged"
fun step () =
  let val (index, key) = (random width, 6 + random 1000000)
  in
    check (!(Array.sub (table, index)));
    case (random 3, !(Array.sub (table, index))) of
      (_, (_, Link inner)) => (inner := make (6 * key); if random 2 = 0 then Array.sub (table, index) := !inner else ())
    | (_, (old, Row row)) => (Array.modify (fn _ => [old]) row; Array.update (table, index, ref (make key)))
    | (0, _) => Array.update (table, index, ref (make key))
    | _ => Array.sub (table, index) := make key
  end
fun descend 0 = ()
  | descend depth = let val held = make (6 + random 1000) in step (); descend (depth - 1); check held end
fun loop 0 = () | loop n = (descend 500; loop (n - 1))
val () = (loop (steps div 500); print (Int.toString (!checked)))
"#;

#[test]
fn objects_of_every_layout_and_age_stay_intact() {
    let project = built(CHURN);
    for (setting, width, steps) in [
        (("MODC_GC_STRESS", "1"), 40, 1000),
        (("MODC_HEAP_LIMIT", "2M"), 500, 200_000),
        (("MODC_GC_STRESS", "0"), 30_000, 400_000),
    ] {
        let mut command = project.command(project.path("a.out"));
        command.args([width, steps].map(|it: usize| it.to_string())).envs([setting]);
        assert_eq!(run(&mut command).succeeds(), (2 * steps).to_string(), "{setting:?}");
    }
}

#[test]
fn the_peak_is_near_twice_the_live_data() {
    let project = built(
        "fun megabyte n = List.tabulate (1048576 div 24, fn i => n + i)
         val held = Array.tabulate (200, megabyte)
         val () = List.app (fn _ => Array.modify (megabyte o hd) held) [1, 2, 3]
         val () = print (Int.toString (Array.foldl (fn (list, sum) => hd list + sum) 0 held))",
    );
    let ended = run(&mut project.command(project.path("a.out")));
    assert_eq!(ended.succeeds(), "19900");
    assert!(ended.megabytes < 520, "{} MB", ended.megabytes);
}

/// A cell that was promoted and has died points to the next, and so to all that follow.
#[test]
fn a_dead_old_cell_does_not_have_a_whole_queue_promoted() {
    let project = built(
        "datatype queue = End | Cell of queue ref
         fun extend (0, last) = last
           | extend (n, last) = let val next = ref End in last := Cell next; extend (n - 1, next) end
         fun phase last = (MLton.GC.collect (); extend (20000000, last))
         val () = ignore (phase (phase (ref End)))
         val () = print (IntInf.toString (MLton.GC.Statistics.numMarkCompactGCs ()))",
    );
    let majors: usize = run(&mut project.command(project.path("a.out"))).succeeds().parse().unwrap();
    assert!((2..=6).contains(&majors), "{majors}");
}

/// The library is compiled before its client is known, so only linking can tell when its values expire.
#[test]
fn top_level_values_expire_in_objects_that_were_compiled_apart() {
    let project = Project::copy_of("tests/cases/run/top-level-space");
    for step in ["compile tables.mod -o tables.o", "compile main.mod --main -o main.o", "link tables.o main.o -o a.out"]
    {
        project.modc(step).succeeds();
    }
    let ended = run(&mut project.command(project.path("a.out")));
    assert_eq!(ended.succeeds(), "16\n2000000\n");
    assert!(ended.megabytes < 70, "{} MB", ended.megabytes);
}

#[test]
fn only_a_program_that_uses_mathematics_loads_its_library() {
    for (number, is_loaded) in [("count", false), ("Real.trunc (Math.sin (real count))", true)] {
        let project = built(&format!(
            "val count = length (CommandLine.arguments ())
             val () = print (Int.toString ({number}) ^ TextIO.inputAll (TextIO.openIn \"/proc/self/maps\"))"
        ));
        assert_eq!(run(&mut project.command(project.path("a.out"))).succeeds().contains("/libm."), is_loaded);
    }
}
