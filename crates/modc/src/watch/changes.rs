//! Waits for a change that calls for another round, and tells the driver's sources of every change.
//!
//! It watches folders and not files, so a file may be replaced by renaming, or not exist yet.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use modc_driver::{Error, Options, Result, Sources, has_extension};
use notify::event::ModifyKind;
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

/// A save is several events. A round starts once none has come for this long, or else after the second time.
const QUIET: Duration = Duration::from_millis(15);
const LONGEST_WAIT: Duration = Duration::from_millis(500);
const IDLE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq)]
enum Relevance {
    /// Of an input, or of a new file that may hide one.
    Input,
    /// A folder or a source has come or gone, which may be what a round has missed.
    Candidate,
    /// Only a folder's listing is out of date. All that a round or the program writes is of this kind.
    Listing,
}

/// Weighs events, on the watcher's thread.
struct Scale {
    sources: Sources,
    /// The C files and path maps.
    others: Vec<PathBuf>,
    /// That of the main file.
    extension: Option<OsString>,
}

impl Scale {
    fn relevance_of(&self, path: &Path, kind: EventKind) -> Option<Relevance> {
        let is_entry =
            matches!(kind, EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)));
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let is_other = |other: &PathBuf| {
            other.starts_with(path) || has_extension(path, &["h"]) && !is_hidden && other.parent() == path.parent()
        };
        match kind {
            EventKind::Access(_) => None,
            _ if !is_entry && path.is_dir() => None,
            _ if self.sources.matters(path) || self.others.iter().any(is_other) => Some(Relevance::Input),
            _ if !is_entry => None,
            _ if is_hidden => Some(Relevance::Listing),
            _ if path.extension() == self.extension.as_deref() && self.sources.has_listed(path) => {
                Some(Relevance::Input)
            }
            _ if path.is_dir() || crate::language::has_known_extension(path) => Some(Relevance::Candidate),
            _ => Some(Relevance::Listing),
        }
    }
}

pub struct Changes {
    watcher: RecommendedWatcher,
    events: mpsc::Receiver<(PathBuf, Relevance)>,
    is_pending: Arc<AtomicBool>,
    sources: Sources,
    /// To be watched whatever the sources say.
    fixed: Vec<PathBuf>,
    watched: BTreeSet<PathBuf>,
}

impl Changes {
    pub fn new(main: &Path, options: &Options) -> Result<Changes> {
        let sources = options.sources.clone();
        let real = |path: &Path| Some(sources.real_path(&std::path::absolute(path).ok()?));
        let others: Vec<_> = options.other_inputs.iter().filter_map(|path| real(path)).collect();
        let header = options.libraries.header.as_deref().and_then(real);
        // A folder for imports may not exist yet.
        let fixed = options.include.iter().filter_map(|folder| real(folder)).collect();
        real(main);
        let scale = Scale { sources: sources.clone(), others, extension: main.extension().map(Into::into) };
        let ((sender, events), is_pending) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
        let pending = is_pending.clone();
        let on_event = move |event: notify::Result<Event>| {
            let weighed: Vec<_> = match event {
                Ok(event) if !event.need_rescan() => {
                    let Event { kind, paths, .. } = event;
                    let paths = paths.into_iter().filter(|path| Some(path) != header.as_ref());
                    paths
                        .filter_map(|path| scale.relevance_of(&path, kind).map(|relevance| (path, relevance)))
                        .collect()
                }
                // Events were lost, so anything may have changed.
                _ => vec![("/".into(), Relevance::Input)],
            };
            for (path, relevance) in weighed {
                pending.fetch_or(relevance == Relevance::Input, Ordering::Relaxed);
                let _ = sender.send((path, relevance));
            }
        };
        let watcher = notify::recommended_watcher(on_event).map_err(refusal)?;
        let mut changes = Changes { watcher, events, is_pending, sources, fixed, watched: BTreeSet::new() };
        changes.follow().map(|_| changes)
    }

    /// Whether an input has changed since the round began.
    pub fn is_pending(&self) -> &AtomicBool {
        &self.is_pending
    }

    /// Returns when it is time for a round. It calls `idle` now and then.
    pub fn wait(&mut self, has_failed: bool, mut idle: impl FnMut()) -> Result<()> {
        let new = self.follow()?;
        let mut changed: BTreeSet<_> = self.sources.outdated(&new).into_iter().collect();
        let is_due = !changed.is_empty() || self.is_pending.load(Ordering::Relaxed);
        let mut due = is_due.then(|| (Instant::now(), Instant::now()));
        loop {
            let deadline = due.map(|(first, last)| (first + LONGEST_WAIT).min(last + QUIET));
            let patience = deadline.map_or(IDLE, |deadline| deadline.saturating_duration_since(Instant::now()));
            match self.events.recv_timeout(patience) {
                Ok((path, relevance)) => {
                    if relevance == Relevance::Input || relevance == Relevance::Candidate && has_failed {
                        due = Some((due.map_or_else(Instant::now, |(first, _)| first), Instant::now()));
                    }
                    changed.insert(path);
                }
                Err(_) if due.is_some() => break,
                Err(_) => idle(),
            }
            if due.is_none() {
                std::mem::take(&mut changed).iter().for_each(|path| self.forget(path));
            } else if deadline.is_some_and(|deadline| Instant::now() > deadline + QUIET) {
                break;
            }
        }
        self.is_pending.store(false, Ordering::Relaxed);
        changed.extend(self.events.try_iter().map(|(path, _)| path));
        changed.iter().for_each(|path| self.forget(path));
        Ok(())
    }

    fn forget(&mut self, path: &Path) {
        self.sources.changed(path);
        // A folder of this name is another one now.
        for folder in self.watched.extract_if(.., |folder| folder.starts_with(path)) {
            let _ = self.watcher.unwatch(&folder);
        }
    }

    /// Watches the folders that the sources name, or for a missing one the nearest above it. Gives those that are new.
    fn follow(&mut self) -> Result<Vec<PathBuf>> {
        let mut new = Vec::new();
        for folder in self.sources.folders().iter().chain(&self.fixed) {
            // One further down may be made just before the watch begins.
            while let Some(nearest) = folder.ancestors().find(|it| it.is_dir())
                && self.watched.insert(nearest.to_owned())
            {
                match self.watcher.watch(nearest, RecursiveMode::NonRecursive) {
                    Err(error) if matches!(error.kind, notify::ErrorKind::MaxFilesWatch) => return Err(refusal(error)),
                    // It has just gone, or may not be read.
                    Err(_) if !nearest.is_dir() => _ = self.watched.remove(nearest),
                    _ => new.push(nearest.to_owned()),
                }
            }
        }
        Ok(new)
    }
}

fn refusal(error: notify::Error) -> Error {
    let help = "the limits are `fs.inotify.max_user_watches` and `fs.inotify.max_user_instances`, which `sysctl` sets";
    Error::with_help(format!("cannot watch for changes: {error}"), help)
}
