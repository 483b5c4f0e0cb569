//! One driver that serves many builds. These tests are here because the front ends' adapters are.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Parser;
use modc_driver::{Driver, Error, Memory, Options, Progress, with_threads};
use tempfile::TempDir;

use crate::cli::Cli;
use crate::language::MOD;

const NOTHING: [&str; 0] = [];

struct Project {
    _folder: TempDir,
    root: PathBuf,
    cli: Cli,
}

/// The files that a build read, the modules that it compiled, and what the program printed.
type Round = (Vec<String>, Vec<String>, String);

impl Project {
    fn new(files: &[(&str, &str)]) -> Project {
        let folder = TempDir::new().unwrap();
        let (root, cli) = (folder.path().canonicalize().unwrap(), Cli::parse_from(["modc", "build", "any"]));
        let project = Project { _folder: folder, root, cli };
        files.iter().for_each(|(name, text)| _ = project.write(name, text));
        project
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(&path, text)).unwrap();
        path
    }

    fn driver<'a>(&'a self, progress: &'a dyn Progress) -> Driver<'a> {
        Driver::new(&MOD, &self.cli.sml, Options::default(), progress)
    }

    fn round(&self, driver: &Driver<'_>, main: &str) -> Round {
        // A process that one test starts would for a moment hold open the executable that another is writing.
        static ALONE: Mutex<()> = Mutex::new(());
        let _alone = ALONE.lock();
        let built = with_threads(1, || driver.build(&self.root.join(main), None)).flatten().unwrap();
        driver.take_messages();
        let name = |path: &Path| path.strip_prefix(&self.root).unwrap().display().to_string();
        let read = driver.sources().take_reads().iter().map(|path| name(path)).collect();
        let compiled = built.report.modules.iter().filter(|it| it.compiled && !it.name.starts_with("Std."));
        let printed = String::from_utf8(Command::new(&built.path).output().unwrap().stdout).unwrap();
        (read, compiled.map(|module| module.name.to_string()).collect(), printed)
    }
}

#[track_caller]
fn check((read, compiled, printed): Round, files: &[&str], modules: &[&str], output: &str) {
    assert_eq!(read, files);
    assert_eq!(compiled, modules);
    assert_eq!(printed, output);
}

#[test]
fn a_resident_driver_reads_only_what_it_is_told_has_changed() {
    let project = Project::new(&[
        ("first.mod", "do print 1"),
        ("second.mod", "do print 2"),
        ("main.mod", "import First\nimport Second\nimport List\ndo print (List.length [])"),
    ]);
    let driver = project.driver(&());
    let round = || project.round(&driver, "main.mod");
    check(round(), &["first.mod", "main.mod", "second.mod"], &["First", "Second", "Main"], "120");
    check(round(), &NOTHING, &NOTHING, "120");

    let second = project.write("second.mod", "do print 3");
    check(round(), &NOTHING, &NOTHING, "120");
    driver.sources().changed(&second);
    check(round(), &["second.mod"], &["Second"], "130");

    driver.sources().changed(&project.write("list.mod", "fun length _ = 9"));
    check(round(), &["list.mod"], &["List", "Main"], "139");

    fs::remove_file(&second).unwrap();
    driver.sources().changed(&second);
    assert!(with_threads(1, || driver.build(&project.root.join("main.mod"), None).is_err()).unwrap());
    assert!(format!("{:?}", driver.take_messages()).contains("cannot find module `Second`"));
    driver.sources().changed(&project.write("second.mod", "do print 3"));
    check(round(), &["second.mod"], &NOTHING, "139");
}

#[test]
fn a_resident_driver_follows_a_project_through_folders_and_links() {
    let project = Project::new(&[
        ("elsewhere/real.sml", "val () = print \"a\""),
        ("lib/last.sml", "val () = print \"b\""),
        ("main.mlb", "$(SML_LIB)/basis/basis.mlb link.sml lib/last.sml"),
    ]);
    symlink("elsewhere/real.sml", project.root.join("link.sml")).unwrap();
    let driver = project.driver(&());
    let round = || project.round(&driver, "main.mlb");
    check(round(), &["lib/last.sml", "link.sml", "main.mlb"], &["Link", "Lib.Last"], "ab");
    assert!(driver.sources().folders().into_iter().eq(["", "elsewhere", "lib"].map(|it| project.root.join(it))));

    driver.sources().changed(&project.write("elsewhere/real.sml", "val () = print \"c\""));
    check(round(), &["link.sml"], &["Link"], "cb");
    project.write("lib/last.sml", "val () = print \"d\"");
    driver.sources().changed(&project.root.join("lib"));
    check(round(), &["lib/last.sml"], &["Lib.Last"], "cd");
    driver.sources().changed(&project.write("main.mlb", "$(SML_LIB)/basis/basis.mlb lib/last.sml"));
    check(round(), &["main.mlb"], &NOTHING, "d");
}

/// Empties a file once a number of modules are done.
struct Damage(AtomicUsize, PathBuf);

impl Progress for Damage {
    fn module_done(&self) {
        if self.0.fetch_sub(1, Ordering::Relaxed) == 1 {
            fs::write(&self.1, "").unwrap();
        }
    }
}

#[test]
fn a_summary_that_turns_out_damaged_only_when_it_is_read_is_made_again() {
    for (module, file) in [("Base", "Base.modsum"), ("Middle", "Middle.modsum")] {
        let main = |n: u8| format!("import Middle\ndo print (Middle.go (fn x => x + {n}))");
        let project = Project::new(&[
            ("base.mod", "fun twice f x = if x > 9 then twice f (x - 9) else f (f x)"),
            ("middle.mod", "import Base\nval twice = Base.twice\nfun go f = twice f 0"),
            ("main.mod", &main(1)),
        ]);
        project.round(&project.driver(&()), "main.mod");
        project.write("main.mod", &main(2));
        // The prelude, `Base` and `Middle` have been taken from the cache by then.
        let damage = Damage(3.into(), project.root.join(".modc/auto-imports").join(file));
        let driver = project.driver(&damage);
        check(project.round(&driver, "main.mod"), &["base.mod", "main.mod", "middle.mod"], &[module, "Main"], "4");
    }
}

/// Notes the modules that are worked on, and cancels if told to.
#[derive(Default)]
struct Watcher {
    modules: Mutex<Vec<String>>,
    cancels: AtomicUsize,
}

impl Progress for Watcher {
    fn working_on(&self, what: &str) {
        self.modules.lock().unwrap().extend((!what.starts_with("Std.")).then(|| what.to_owned()));
    }

    fn is_cancelled(&self) -> bool {
        self.cancels.load(Ordering::Relaxed) > 0
    }
}

#[test]
fn a_driver_with_a_memory_analyses_again_only_what_unsaved_text_changes() {
    let project = Project::new(&[
        ("main.mlb", "$(SML_LIB)/basis/basis.mlb twice.sml other.sml main.sml"),
        ("twice.sml", "fun twice f x = f (f x)"),
        ("other.sml", "val other = 1"),
        ("main.sml", "val () = twice (fn () => print \"a\") ()"),
    ]);
    let (watcher, main) = (Watcher::default(), project.root.join("main.mlb"));
    let options = Options { memory: Some(Memory::default()), ..Options::default() };
    let driver = Driver::new(&MOD, &project.cli.sml, options, &watcher);
    let analysed = || {
        with_threads(1, || driver.dry_run(&driver.load(&main)?).map(drop)).flatten().unwrap();
        std::mem::take(&mut *watcher.modules.lock().unwrap())
    };
    let edit = |name: &str, text: &str| driver.sources().edit(&project.root.join(name), Some(text.into()));
    assert_eq!(analysed(), ["Twice", "Other", "Main"]);
    assert_eq!(analysed(), NOTHING);
    edit("other.sml", "val other = 2");
    assert_eq!(analysed(), ["Other"]);
    edit("twice.sml", "fun twice f x = f (f (f x))");
    assert_eq!(analysed(), ["Twice", "Main"]);

    edit("other.sml", "val other = 2 + true");
    watcher.cancels.store(1, Ordering::Relaxed);
    assert!(matches!(with_threads(1, || driver.snapshot(&main, None)).flatten(), Err(Error::Cancelled)));
    watcher.cancels.store(0, Ordering::Relaxed);
    assert_eq!(with_threads(1, || driver.snapshot(&main, None)).flatten().unwrap().messages.len(), 1);
    assert!(!project.root.join(".modc").exists());
}
