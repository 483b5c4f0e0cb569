//! Damaged caches, races, and surroundings that do not cooperate.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

use crate::support::{BUILD_FOLDER, Project, files_under, modules, run};
use crate::{CLONED_EDIT, LAYERS, LAYERS_OUTPUT};

fn script(project: &Project, name: &str, body: &str) -> std::path::PathBuf {
    // `sh` reads it: executing a file that this process has just written can fail as busy.
    project.write(name, body);
    format!("sh {}", project.path(name).display()).into()
}

#[test]
fn any_damaged_cache_file_is_made_again() {
    let mut random = fastrand::Rng::with_seed(1);
    for scope in ["imports", "program"] {
        let project = Project::copy_of(LAYERS);
        let build = format!("build main.mod --scope {scope}");
        project.modc(&build).succeeds();
        let executable = project.read("a.out");
        let files = [files_under(&project.path(".modc")), files_under(&project.cache)].concat();
        let matters = |file: &&std::path::PathBuf| !file.ends_with(".gitignore") && file.metadata().unwrap().len() > 0;
        for (index, file) in files.iter().filter(matters).enumerate() {
            let intact = fs::read(file).unwrap();
            let mut damaged = intact.clone();
            match index % 3 {
                0 => damaged[random.usize(..intact.len())] ^= 1 << random.u8(..8),
                1 => damaged.truncate(random.usize(..intact.len())),
                _ => damaged = fs::read(&files[(index + 4) % files.len()]).unwrap(),
            }
            fs::write(file, damaged).unwrap();
            fs::remove_file(project.path("a.out")).unwrap();
            project.modc(&build).succeeds();
            // A pack grows past its damage, and the runtime is read only when the C compiler runs.
            let is_replaced = file.extension().is_some_and(|it| it == "o" || it == "modsum");
            assert!(!is_replaced || fs::read(file).unwrap() == intact, "{} was not mended", file.display());
            assert!(project.read("a.out") == executable);
        }
    }
}

#[test]
fn any_damaged_entry_is_made_again() {
    let project = Project::copy_of(LAYERS);
    project.modc("build main.mod").succeeds();
    let executable = project.read("a.out");
    fs::write(files_under(&project.cache).iter().find(|it| it.ends_with("libmodc_runtime.a")).unwrap(), "").unwrap();
    for (_, offset) in project.entries(BUILD_FOLDER) {
        project.damage(format!("{BUILD_FOLDER}/pack"), offset);
        fs::remove_file(project.path("a.out")).unwrap();
        assert!(modules(&project.report("build main.mod"), "compiled").len() <= 1);
        assert!(project.read("a.out") == executable);
    }
}

#[test]
fn an_object_that_is_damaged_under_its_old_size_and_time_is_noticed() {
    let project = Project::copy_of(LAYERS);
    project.modc("build main.mod").succeeds();
    for file in [format!("{BUILD_FOLDER}/Base.o"), format!("{BUILD_FOLDER}/Base.modsum"), "a.out".to_owned()] {
        let (intact, modified) = (project.read(&file), project.path(&file).metadata().unwrap().modified().unwrap());
        project.damage(&file, 100);
        fs::File::open(project.path(&file)).unwrap().set_modified(modified).unwrap();
        project.modc("build main.mod").succeeds();
        assert!(project.read(&file) == intact, "{file} was not mended");
    }
}

#[test]
fn an_object_that_turns_out_damaged_during_the_link_is_made_again() {
    let project = Project::copy_of(LAYERS);
    let once =
        format!("[ -e once ] || tee once {BUILD_FOLDER}/pack {BUILD_FOLDER}/Base.o </dev/null\nexec cc \"$@\"\n");
    run(project.modc_command("build main.mod").env("CC", script(&project, "damaging", &once))).succeeds();
    assert!(project.path("once").exists() && !project.read(&format!("{BUILD_FOLDER}/Base.o")).is_empty());
    assert_eq!(project.output(), LAYERS_OUTPUT);
}

#[test]
fn a_pack_that_is_no_file_makes_way() {
    let project = Project::copy_of(LAYERS);
    fs::create_dir_all(project.path(BUILD_FOLDER).join("pack")).unwrap();
    run(project.command("mkfifo").arg(project.path(BUILD_FOLDER).join("index"))).succeeds();
    project.modc("explain main.mod --at middle.mod:7").succeeds();
    assert_eq!(project.modc("run main.mod").succeeds(), LAYERS_OUTPUT);
}

#[test]
fn a_build_that_runs_out_of_room_leaves_the_old_executable_and_a_usable_cache() {
    let project = Project::copy_of(LAYERS);
    project.modc("build main.mod").succeeds();
    let (old, new, output) = CLONED_EDIT;
    project.edit("base.mod", old, new);
    let blocks = project.read(&format!("{BUILD_FOLDER}/pack")).len() / 512;
    for limit in [1, blocks + 1, blocks + 8] {
        let line = format!("trap '' XFSZ; ulimit -f {limit}; exec \"$0\" build main.mod");
        let ended = run(project.command("sh").args(["-c", &line, env!("CARGO_BIN_EXE_modc")]));
        ended.ends(1, &["cannot write", "too large"]);
        assert_eq!(project.output(), LAYERS_OUTPUT);
    }
    assert_eq!(project.modc("run main.mod").succeeds(), output);
}

#[test]
fn racing_builds_each_get_their_own_program() {
    let project = Project::copy_of(LAYERS);
    project.write("other/main.mod", "import List\ndo println (List.rev [1, 2])\n");
    std::thread::scope(|scope| {
        for (file, output) in [("main.mod", LAYERS_OUTPUT), ("other/main.mod", "[2, 1]\n")].repeat(3) {
            let project = &project;
            scope.spawn(move || assert_eq!(project.modc(&format!("run {file} --build-dir shared")).succeeds(), output));
        }
    });
}

#[test]
fn a_killed_or_failed_build_leaves_the_old_executable_and_a_usable_cache() {
    let project = Project::copy_of(LAYERS);
    project.modc("build main.mod").succeeds();
    let (old, new, output) = CLONED_EDIT;
    project.edit("base.mod", old, new);

    let killer = script(&project, "killer", "echo half > \"$2\"\nkill -9 $PPID\n");
    assert_eq!(run(project.modc_command("build main.mod").env("CC", killer)).status, None);
    assert_eq!(project.output(), LAYERS_OUTPUT);
    let failing = script(&project, "failing", "echo 'No space left on device' >&2\nexit 1\n");
    run(project.modc_command("build main.mod").env("CC", failing)).ends(1, &["No space left on device"]);
    assert_eq!(project.output(), LAYERS_OUTPUT);

    assert_eq!(modules(&project.report("build main.mod"), "cached").len(), 5);
    assert_eq!(project.output(), output);
    assert!(files_under(&project.path("")).iter().all(|file| !file.to_string_lossy().contains(".modc-tmp")));
}

#[test]
fn a_missing_c_compiler_says_what_to_install() {
    let project = Project::copy_of(LAYERS);
    run(project.modc_command("build main.mod").env("PATH", "").env_remove("CC")).ends(1, &["`cc`", "install", "gcc"]);
    run(project.modc_command("build main.mod").env("CC", "true")).ends(1, &["`true`", "wrote no executable"]);
    assert_eq!(run(project.modc_command("run --interpret main.mod").env("PATH", "")).succeeds(), LAYERS_OUTPUT);
}

#[test]
fn no_output_overwrites_an_input() {
    let project = Project::copy_of(LAYERS);
    project.write("script", "do println 1\n");
    symlink("base.mod", project.path("alias")).unwrap();
    project.modc("compile base.mod").succeeds();
    let contents = || ["main.mod", "base.mod", "script", "base.o"].map(|file| project.read(file));
    let before = contents();
    for command in [
        "build main.mod -o main.mod",
        "build main.mod -o ./base.mod",
        "build main.mod -o alias",
        "build base.mod -o main.mod",
        "build script -o script",
        "build main.mod --report base.mod",
        "compile base.mod -o base.mod",
        "link base.o -o base.o",
        "link base.o -o base.mod",
    ] {
        project.modc(command).ends(1, &["overwrite"]);
    }
    assert!(contents() == before);
}

#[test]
fn no_output_overwrites_another() {
    let project = Project::new(&[("main.mod", "do println 1\n")]);
    for command in ["build main.mod -o app --report ./app", "compile main.mod --report main.modsum"] {
        project.modc(command).ends(1, &["overwrite another output"]);
    }
    project.modc("build main.mod -o /dev/null --report /dev/null").succeeds();
}

#[test]
fn an_output_that_cannot_be_written_is_named() {
    let project = Project::new(&[("main.mod", "do println 1\n"), ("folder/file", "")]);
    project.modc("build main.mod -o folder").ends(1, &["folder", "is a folder"]);
    project.modc("build main.mod -o nowhere/app").ends(1, &["nowhere/app", "does not exist"]);
    project.modc("build main.mod --build-dir folder/file").ends(1, &["folder/file"]);
}

#[test]
fn an_executable_that_lost_its_mode_is_written_again() {
    let project = Project::new(&[("main.mod", "do println 1\n")]);
    project.modc("build main.mod").succeeds();
    fs::set_permissions(project.path("a.out"), fs::Permissions::from_mode(0o644)).unwrap();
    project.modc("build main.mod").succeeds();
    assert_eq!(project.output(), "1\n");
}

#[test]
fn builds_go_on_without_a_writable_cache() {
    let mut project = Project::copy_of(LAYERS);
    project.cache = project.path("main.mod/cache");
    assert_eq!(project.modc("run main.mod").succeeds(), LAYERS_OUTPUT);
    assert_eq!(modules(&project.report("build main.mod"), "cached").len(), 5);

    fs::remove_dir_all(project.path(".modc")).unwrap();
    project.write(".modc", "");
    fs::create_dir(project.path("tmp")).unwrap();
    for command in ["run main.mod", "compile base.mod", "link base.o"] {
        run(project.modc_command(command).env("TMPDIR", project.path("tmp"))).succeeds();
    }
    assert!(files_under(&project.path("tmp")).is_empty());
}

#[test]
fn the_user_cache_follows_the_environment() {
    let project = Project::new(&[("main.mod", "do println 1\n")]);
    let build = || {
        let mut command = project.modc_command("build main.mod");
        command.env_remove("MODC_CACHE_DIR").env_remove("XDG_CACHE_HOME").env("HOME", project.path("home"));
        command
    };
    run(build().env("XDG_CACHE_HOME", project.path("xdg"))).succeeds();
    assert!(project.path("xdg/modc").is_dir() && !project.path("home").exists());
    run(&mut build()).succeeds();
    assert!(project.path("home/.cache/modc").is_dir());
}

#[test]
fn many_threads_fit_under_a_limit_on_memory() {
    let project = Project::copy_of(LAYERS);
    let script = "ulimit -v 4000000 && exec \"$0\" build main.mod -j 64";
    run(project.command("sh").args(["-c", script, env!("CARGO_BIN_EXE_modc")])).succeeds();
    assert_eq!(project.output(), LAYERS_OUTPUT);
}

#[test]
fn the_interpreter_stops_at_a_text_that_outgrows_memory() {
    let start = "import String\nval long = String.repeat 100000 \"0123456789\"\n\
                 fun pairs n x = if n == 0 then x else pairs (n - 1) (x, x)\ndo print \"said\"\n";
    for vast in ["String.repeat 100000 long", "show (pairs 30 long)", "raise pairs 30 long"] {
        let project = Project::new(&[("main.mod", format!("{start}do {vast}\n").as_str())]);
        let line = "ulimit -v 900000; \"$0\" run --interpret -j 1 main.mod";
        let ended = run(project.command("sh").args(["-c", line, env!("CARGO_BIN_EXE_modc")]));
        ended.ends(1, &["out of memory"]);
        assert_eq!(ended.stdout, b"said");
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let project = Project::copy_of(LAYERS);
    project.write("bad.mod", "do println nothing\n");
    for (line, status) in [("emit core main.mod", 0), ("analyze main.mod", 0), ("check bad.mod", 1), ("--help", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = project.modc_command(line);
        command.stdout(Stdio::from(writer.try_clone().unwrap())).stderr(Stdio::from(writer));
        assert_eq!(command.status().unwrap().code(), Some(status), "{line}");
    }
}
