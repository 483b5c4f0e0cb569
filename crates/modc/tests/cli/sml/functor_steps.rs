//! Make and Ninja on generated projects of functors.

#[path = "../../generated/mod.rs"]
mod generated;

use modc_testgen::{Edit, Functors};

use crate::deps::{TOOLS, build, generate, let_time_pass};
use crate::support::Project;

/// The seeds take the tools in turn.
#[test]
fn build_files_follow_edits_of_functors() {
    let cache = tempfile::tempdir().unwrap();
    generated::for_each_seed(2, |seed| {
        let (tool, mut project) = (TOOLS[(seed % 2) as usize], Project::new(&[]));
        project.cache = cache.path().into();
        let check = |version: &Functors, is_generated: bool| {
            let_time_pass(&project);
            version.write(&project.path("")).unwrap();
            if is_generated {
                generate(&project, tool, &["main.mlb"]);
            }
            build(&project, tool);
            assert_eq!(project.output(), version.output(), "seed {seed}, {tool}");
            assert_eq!(build(&project, tool), [""; 0], "seed {seed}: {tool} had more to do");
        };
        let history = Functors::history(seed, 4);
        history.iter().for_each(|version| check(version, true));
        // This changes no names, so the old build file must serve.
        check(&history[4].edited(Edit::Constant, seed), false);
        Ok(true)
    });
}
