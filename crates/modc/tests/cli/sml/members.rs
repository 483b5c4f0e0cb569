//! A file depends on the members that it uses, and not on whole structures.

use super::{BASIS, project};
use crate::support::{Project, modules};

const SIGNATURE: &str = "signature UTIL = sig type t val make : int -> t val show : t -> string structure In : sig val n : int end (**) end";
const STRUCTURE: &str = "structure Util :> UTIL = struct type t = int fun make n = n val show = Int.toString \
                         structure In = struct val n = 5 val m = 6 end val width = 9 (**) end";

fn clients() -> Project {
    let list = format!("{BASIS} util.sig util.sml named.sml opened.sml sealed.sml passed.sml alias.sml main.sml");
    project(&[
        ("main.mlb", &list),
        ("util.sig", SIGNATURE),
        ("util.sml", STRUCTURE),
        ("named.sml", "val width = 1 val a = Util.show (Util.make Util.In.n)"),
        ("opened.sml", "local open Util in val b = show (make width) end"),
        ("sealed.sml", "structure S : sig val c : string end = struct open Util val c = show (make 3) end"),
        ("passed.sml", "functor F (val n : int) = struct val d = Int.toString n end structure P = F (Util.In)"),
        ("alias.sml", "structure Other = Util"),
        ("main.sml", "val () = print (a ^ b ^ S.c ^ P.d ^ Other.show (Other.make 0))"),
    ])
}

fn own(project: &Project, field: &str) -> Vec<String> {
    let report = project.report("build main.mlb");
    let named = match field {
        "compiled" => modules(&report, field),
        _ => {
            let all = report["modules"].as_array().unwrap().iter().filter(|module| module[field] == true);
            all.map(|module| module["name"].as_str().unwrap().to_owned()).collect()
        }
    };
    named.into_iter().filter(|name| !name.starts_with("Std.")).collect()
}

fn add(project: &Project, specification: &str, declaration: &str) {
    project.edit("util.sig", "(**)", &format!("{specification} (**)"));
    project.edit("util.sml", "(**)", &format!("{declaration} (**)"));
}

#[test]
fn a_new_member_reaches_only_the_files_that_pass_the_structure_on() {
    let project = clients();
    assert_eq!(own(&project, "checked").len(), 8);
    assert_eq!(project.output(), "51350");
    add(&project, "val extra : t -> t", "fun extra n = n + 1");
    assert_eq!(own(&project, "checked"), ["Util_sig", "Util", "Alias"]);
    add(&project, "val more : t -> t", "fun more n = n + 2");
    assert_eq!(own(&project, "compiled"), ["Util", "Util_sig"]);
    assert_eq!(project.output(), "51350");
}

#[test]
fn a_new_member_that_hides_a_name_reaches_the_file_that_opens_the_structure() {
    let project = clients();
    own(&project, "checked");
    add(&project, "val width : int", "");
    assert_eq!(own(&project, "checked"), ["Util_sig", "Util", "Opened", "Alias"]);
    assert_eq!(project.output(), "59350");
}

#[test]
fn a_changed_member_reaches_the_files_that_read_it() {
    let project = clients();
    own(&project, "checked");
    project.edit("util.sml", "val n = 5 val m = 6", "val m = 6 val n = m");
    assert_eq!(own(&project, "checked"), ["Util", "Named", "Passed", "Alias"]);
    assert_eq!(project.output(), "61360");
    project.edit("util.sig", "val n : int", "");
    project.modc("build main.mlb").ends(1, &["named.sml:1:", "passed.sml:1:"]);
}

#[test]
fn check_and_build_share_what_they_have_checked() {
    let project = clients();
    assert!(project.modc("check main.mlb --timings").stderr.contains("front end"));
    let again = project.modc("check main.mlb --timings").stderr;
    assert!(again.contains("total") && !again.contains("front end") && !again.contains("lowering"), "{again}");
    project.edit("named.sml", "width = 1", "width = 1 + \"\"");
    project.modc("check main.mlb").ends(1, &["named.sml:1:"]);
}

/// A file that is checked against a faulty one gives no warnings of matches, so that of `named.sml` is from the cache.
#[test]
fn an_error_reaches_only_the_files_that_read_what_it_changes() {
    let project = clients();
    project.edit("named.sml", "val width = 1", "val width = 1 fun partial 0 = 0");
    own(&project, "checked");
    project.edit("util.sml", "fun make n = n", "fun make n = n + \"\"");
    project.modc("build main.mlb").ends(1, &["util.sml:1:", "named.sml:1:"]);
    project.edit("util.sml", "n + \"\"", "n + 1");
    assert_eq!(own(&project, "checked"), ["Util"]);
    assert_eq!(project.output(), "62451");

    // With the error comes another type, which the files that use it must learn of, and then forget.
    project.edit("util.sig", "val n : int", "val n : real");
    project.modc("build main.mlb").ends(1, &["util.sml:1:", "named.sml:1:", "passed.sml:1:"]);
    project.edit("util.sig", "val n : real", "val n : int");
    own(&project, "checked");
    assert_eq!(project.output(), "62451");
}
