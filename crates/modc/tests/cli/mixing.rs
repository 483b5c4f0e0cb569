//! Standard ML and untyped modules in one program. What crosses is tested by the cases under `mixed/`.

use crate::support::{Project, modules};

const SHAPES: &str = "structure Shapes =
struct
  datatype shape = Circle of real | Box of real * real
  fun area (Circle r) = 3.0 * r * r
    | area (Box (w, h)) = w * h
  fun total shapes = foldl (fn (shape, sum) => area shape + sum) 0.0 shapes
end
";
const APP: &str = r#"
structure Tools = _import "Tools" : sig val twice : ('a -> 'a) -> 'a -> 'a end
val () = print (Tools.twice (fn s => s ^ "!") "hello" ^ "\n")
"#;

#[test]
fn an_edit_on_either_side_of_a_border_is_seen() {
    let project = Project::new(&[
        ("shapes.sml", SHAPES),
        ("main.mod", "import Shapes\ndo println (Shapes.total [Shapes.Circle 1.0, Shapes.Box 2.0 3.5])\n"),
        ("tools.mod", "fun twice f x = f (f x)\n"),
        ("app.sml", APP),
    ]);
    project.report("build main.mod");
    assert_eq!(project.output(), "10.0\n");
    assert_eq!(modules(&project.report("build main.mod"), "compiled"), [""; 0]);
    project.edit("shapes.sml", "3.0 * r", "4.0 * r");
    project.report("build main.mod");
    assert!(project.output().starts_with("11.0\n"));

    project.report("build app.sml");
    assert_eq!(project.output(), "hello!!\n");
    project.edit("tools.mod", "f (f x)", "f x");
    project.report("build app.sml");
    assert_eq!(project.output(), "hello!\n");
    project.edit("tools.mod", "twice", "once");
    project.modc("build app.sml").ends(1, &["exports no value `twice`", "app.sml:2:27"]);

    for command in ["deps main.mod --format make", "compile app.sml"] {
        project.modc(command).ends(1, &["mixes Standard ML with another language"]);
    }
}

#[test]
fn standard_ml_hides_no_module_of_the_library() {
    let main = "import List\ndo println (List.length [1, 2])\n";
    let project = Project::new(&[("main.mod", main), ("list.sml", "broken"), ("list.core", "broken")]);
    assert_eq!(project.modc("run main.mod").succeeds(), "2\n");
}
