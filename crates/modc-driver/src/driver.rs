//! The state that all steps of a command share.

use std::path::Path;
use std::process::Command;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::cache::Cache;
use crate::graph::Language;
use crate::project::ProjectFrontend;
use crate::sync::lock;
use crate::{Error, Flags, Frontend, Message, Options, Result, Sources};

/// Follows a build, from any of its threads.
pub trait Progress: Sync {
    fn planned(&self, _modules: usize) {}

    /// Work has begun on a module, or on a step that covers them all.
    fn working_on(&self, _what: &str) {}

    fn module_done(&self) {}

    /// Is asked between the files of a project while they are checked.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Shows nothing.
impl Progress for () {}

pub struct Driver<'a> {
    /// The language of the standard library, and of every file that is of no other.
    pub(crate) frontend: &'a dyn Frontend,
    projects: Option<&'a dyn ProjectFrontend>,
    pub(crate) options: Options,
    pub(crate) progress: &'a dyn Progress,
    messages: Mutex<Vec<Message>>,
    timings: Mutex<Vec<(&'static str, Duration)>>,
}

impl<'a> Driver<'a> {
    /// A file is for `projects` if it has one of that language's extensions, Core as text if it ends in `.core`, and else
    /// for `frontend`.
    pub fn new(
        frontend: &'a dyn Frontend,
        projects: &'a dyn ProjectFrontend,
        options: Options,
        progress: &'a dyn Progress,
    ) -> Driver<'a> {
        Driver { projects: Some(projects), ..Driver::without_projects(frontend, options, progress) }
    }

    /// One for which no file is a project's.
    pub fn without_projects(
        frontend: &'a dyn Frontend,
        mut options: Options,
        progress: &'a dyn Progress,
    ) -> Driver<'a> {
        options.libraries.platform = options.flags.target.platform();
        Driver { frontend, projects: None, options, progress, messages: Mutex::default(), timings: Mutex::default() }
    }

    /// Only for a file that [`Driver::is_project`] has accepted.
    pub(crate) fn projects(&self) -> &'a dyn ProjectFrontend {
        self.projects.expect("a project has a language")
    }

    pub(crate) fn project_frontend(&self) -> Option<&'a dyn ProjectFrontend> {
        self.projects
    }

    /// It is empty if there is no such language.
    pub(crate) fn project_extensions(&self) -> Vec<&'static str> {
        self.projects.map_or_else(Vec::new, ProjectFrontend::extensions)
    }

    pub(crate) fn frontend_of(&self, language: Language) -> &'a dyn Frontend {
        language.frontend(self.frontend)
    }

    pub fn flags(&self) -> Flags {
        self.options.flags
    }

    /// The command that starts an executable of this driver's, under an emulator if it is for another processor.
    pub fn launcher(&self, executable: &Path) -> Result<Command> {
        Ok(self.options.libraries.launcher(executable)?)
    }

    /// It reads each source file once, until they are told of a change.
    pub fn sources(&self) -> &Sources {
        &self.options.sources
    }

    pub fn progress(&self) -> &dyn Progress {
        self.progress
    }

    /// A driver like this one but for its flags, with messages and timings of its own.
    pub fn with_flags(&self, flags: Flags) -> Driver<'a> {
        let options = Options { flags, ..self.options.clone() };
        Driver { projects: self.projects, ..Driver::without_projects(self.frontend, options, &()) }
    }

    /// Does some work under other options, and keeps its messages and timings.
    pub(crate) fn with_options<T>(&self, options: Options, work: impl FnOnce(&Driver<'a>) -> T) -> T {
        let driver =
            Driver { projects: self.projects, ..Driver::without_projects(self.frontend, options, self.progress) };
        let result = work(&driver);
        self.tell(driver.take_messages());
        driver.timings().into_iter().for_each(|(step, time)| self.add_time(step, time));
        result
    }

    /// The errors and warnings so far, in the order in which their modules start.
    pub fn take_messages(&self) -> Vec<Message> {
        std::mem::take(&mut lock(&self.messages))
    }

    /// The time that each step and pass took, added up over modules and threads.
    pub fn timings(&self) -> Vec<(&'static str, Duration)> {
        lock(&self.timings).clone()
    }

    pub(crate) fn go_on(&self) -> Result<()> {
        if self.progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub(crate) fn open_cache(&self, default: Option<&Path>) -> Result<Cache> {
        Cache::open(&self.options, default, || self.progress.working_on("waiting for another build"))
    }

    /// Does `work`, and if that comes upon a damaged file in the cache, does it again and checks every file first.
    pub(crate) fn retrying_on_damage<T>(&self, cache: &Cache, work: impl Fn() -> Result<T>) -> Result<T> {
        let told = lock(&self.messages).len();
        match work() {
            Err(Error::Changed(_)) => {
                lock(&self.messages).truncate(told);
                cache.distrust_stats();
                work()
            }
            result => result,
        }
    }

    /// Adds to the messages.
    pub fn tell(&self, messages: impl IntoIterator<Item = Message>) {
        lock(&self.messages).extend(messages);
    }

    pub(crate) fn timed<T>(&self, step: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.add_time(step, start.elapsed());
        result
    }

    pub(crate) fn add_time(&self, step: &'static str, time: Duration) {
        let mut timings = lock(&self.timings);
        match timings.iter_mut().find(|(name, _)| *name == step) {
            Some((_, total)) => *total += time,
            None => timings.push((step, time)),
        }
    }
}
