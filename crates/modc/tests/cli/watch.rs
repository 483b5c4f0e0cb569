//! `modc watch`, while its files are edited.

use std::fs::{self, File};
use std::path::Path;
use std::process::Child;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::support::{Project, modules};
use crate::{FIRST_ORDER_EDIT, LAYERS, LAYERS_OUTPUT};

struct Watching<'a> {
    project: &'a Project,
    child: Child,
    round: u64,
}

impl Watching<'_> {
    fn start<'a>(project: &'a Project, line: &str) -> Watching<'a> {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| File::create(project.path(name)).unwrap());
        let mut command = project.modc_command(&format!("--report report.json watch {line}"));
        Watching { project, child: command.stdout(stdout).stderr(stderr).spawn().unwrap(), round: 0 }
    }

    fn said(&self, stream: &str) -> String {
        String::from_utf8(self.project.read(stream)).unwrap()
    }

    #[track_caller]
    fn until<T>(&self, found: impl Fn() -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = found() {
                return found;
            }
            assert!(start.elapsed() < Duration::from_secs(120), "it does not come:\n{}", self.said("stderr"));
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn report(&self) -> Option<Value> {
        Some(serde_json::from_slice(&fs::read(self.project.path("report.json")).ok()?).unwrap())
    }

    /// The report of a later round that ends so. On a busy machine another may come first, halfway through an edit.
    #[track_caller]
    fn next(&mut self, succeeds: bool) -> Value {
        let is_it = |it: &Value| it["round"].as_u64() > Some(self.round) && it["succeeded"] == succeeds;
        let report = self.until(|| self.report().filter(is_it));
        self.round = report["round"].as_u64().unwrap();
        report
    }

    #[track_caller]
    fn prints(&self, text: &str) {
        self.until(|| self.said("stdout").ends_with(text).then_some(()));
    }
}

impl Drop for Watching<'_> {
    fn drop(&mut self) {
        kill_process(Pid::from_child(&self.child), Signal::TERM).unwrap();
        self.child.wait().unwrap();
    }
}

fn save_by_renaming(project: &Project, name: &str, text: &str) {
    project.write("draft~", text);
    fs::rename(project.path("draft~"), project.path(name)).unwrap();
}

#[test]
fn a_project_is_followed_through_edits_renames_and_new_folders() {
    let listing = "$(SML_LIB)/basis/basis.mlb main.sml";
    let project = Project::new(&[("app.mlb", listing), ("main.sml", "val () = app print (CommandLine.arguments ())")]);
    let mut watching = Watching::start(&project, "app.mlb --run -- -one");
    watching.prints("-one");
    project.write("main.sml", "val () = print 2");
    watching.next(false);
    assert!(watching.said("stderr").contains("main.sml:1:16"));
    save_by_renaming(&project, "main.sml", "val () = print \"two\"");
    watching.prints("two");

    save_by_renaming(&project, "app.mlb", &format!("{listing} new/er/late.sml"));
    for text in ["three", "four"] {
        watching.next(false);
        project.write("new/er/late.sml", format!("val () = print \"{text}\""));
        watching.prints(text);
        watching.next(true);
        project.edit("new/er/late.sml", "print \"", "print \"edited ");
        watching.prints(&format!("edited {text}"));
        fs::rename(project.path("new"), project.path(text)).unwrap();
    }
    project.write("app.mlb", listing);
    watching.prints("two");
    project.modc("build app.mlb -o clean --build-dir other").succeeds();
    assert!(project.read("a.out") == project.read("clean"));
}

#[test]
fn only_what_an_edit_reaches_is_compiled_and_its_own_outputs_start_no_round() {
    let (project, (old, new, output)) = (Project::copy_of(LAYERS), FIRST_ORDER_EDIT);
    let mut watching = Watching::start(&project, "main.mod");
    watching.next(true);
    assert_eq!(project.output(), LAYERS_OUTPUT);
    project.write("notes.txt", "");
    project.write(".#base.mod", "");
    std::thread::sleep(Duration::from_millis(200));
    save_by_renaming(&project, "base.mod", &String::from_utf8(project.read("base.mod")).unwrap().replace(old, new));
    let report = watching.next(true);
    assert_eq!((modules(&report, "compiled"), report["round"].as_u64()), (vec!["Base".to_owned()], Some(2)));
    assert_eq!(project.output(), output);
}

#[test]
fn a_check_finds_a_new_import_and_makes_no_executable() {
    let project = Project::new(&[("main.mod", "import Geo.Point\n")]);
    let mut watching = Watching::start(&project, "main.mod --check");
    watching.next(false);
    project.write("geo/point.mod", "");
    watching.next(true);
    assert!(!project.path("a.out").exists());
    project.modc("watch main.mod --report main.mod").ends(1, &["would overwrite"]);
    project.modc("watch absent.mod").ends(1, &["cannot read absent.mod"]);
    project.modc("watch main.mod --check --run").ends(2, &[]);
}

#[test]
fn a_program_that_goes_on_is_stopped_for_the_next_and_at_the_end() {
    let source = "fun spin () = (OS.Process.sleep (Time.fromSeconds 1); spin ())
        val () = (print (SysWord.fmt StringCvt.DEC (Posix.Process.pidToWord (Posix.ProcEnv.getpid ())) ^ \" a\"); spin ())";
    let project = Project::new(&[("main.sml", source)]);
    let watching = Watching::start(&project, "main.sml --run");
    watching.prints(" a");
    save_by_renaming(&project, "main.sml", &source.replace("\" a\"", "\" b\""));
    watching.prints(" b");
    let said = watching.said("stdout");
    let processes = said.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty());
    let alive = || processes.clone().map(|id| Path::new("/proc").join(id).exists()).collect::<Vec<_>>();
    assert_eq!(alive(), [false, true]);
    drop(watching);
    assert_eq!(alive(), [false, false]);
}
