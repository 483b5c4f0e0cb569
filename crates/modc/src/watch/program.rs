//! The program that `watch --run` keeps starting.

use std::path::Path;
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use modc_driver::{Error, Result};
use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

/// How long it has to end by itself.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Clone, Default)]
pub struct ChildProgram(Arc<Mutex<Option<Child>>>);

impl ChildProgram {
    /// A signal that ends modc ends the program first.
    pub fn new() -> Result<ChildProgram> {
        let mut signals = Signals::new([SIGINT, SIGTERM]).map_err(|cause| Error::new(cause.to_string()))?;
        let program = ChildProgram::default();
        let shared = program.clone();
        std::thread::spawn(move || {
            for signal in signals.forever() {
                let mut child = shared.child();
                stop(&mut child);
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
        Ok(program)
    }

    fn child(&self) -> MutexGuard<'_, Option<Child>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn restart(&self, command: &mut Command) -> Result<()> {
        let mut child = self.child();
        stop(&mut child);
        *child = Some(command.spawn().map_err(|cause| Error::io("run", Path::new(command.get_program()), &cause))?);
        Ok(())
    }

    /// Says once how it has ended by itself.
    pub fn ended(&self) -> Option<String> {
        let mut child = self.child();
        let status = child.as_mut()?.try_wait().ok()??;
        *child = None;
        Some(format!("the program has ended with {}", status.to_string().replacen(':', "", 1)))
    }

    pub fn stop(&self) {
        stop(&mut self.child());
    }
}

fn stop(child: &mut Option<Child>) {
    let (Some(mut child), start) = (child.take(), Instant::now()) else { return };
    // Each of these fails only if it has ended already.
    let _ = kill_process(Pid::from_child(&child), Signal::TERM);
    while matches!(child.try_wait(), Ok(None)) && start.elapsed() < GRACE {
        std::thread::sleep(Duration::from_millis(2));
    }
    let _ = child.kill().and_then(|()| child.wait());
}
