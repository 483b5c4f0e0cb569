//! Runs the tools of the build, and reports their failures.

use std::error::Error;
use std::process::Command;

pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// Gives the command's standard output.
pub(crate) fn run(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|cause| format!("{command:?} does not start: {cause}"))?;
    if !output.status.success() {
        eprint!("{}", String::from_utf8_lossy(&output.stderr));
        return Err(format!("{:?} failed while building GMP", command.get_program()).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
