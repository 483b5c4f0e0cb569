//! Runs an executable that is for another processor.

use std::env;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use modc_platform::Platform;

use crate::{Error, Libraries, compiler};

impl Libraries {
    /// The command that starts an executable which was linked with these: itself, or else qemu.
    pub fn launcher(&self, executable: &Path) -> Result<Command, Error> {
        if self.platform == Platform::HOST {
            return Ok(Command::new(executable));
        }
        let (processor, name) = (self.platform.processor(), format!("qemu-{}", self.platform.processor()));
        let found = [name.clone(), format!("{name}-static")].iter().find_map(|it| compiler::locate(it.as_ref()));
        let mut command = Command::new(found.ok_or_else(|| Error {
            message: format!("cannot run a program for {processor} on this machine: `{name}` was not found"),
            help: Some(
                "install it (`apt install qemu-user`), or use `modc build` and run the program elsewhere".into(),
            ),
        })?);
        if let Some(root) = env::var_os("QEMU_LD_PREFIX").is_none().then(|| self.system_root()).flatten() {
            command.arg("-L").arg(root);
        }
        command.arg(executable);
        Ok(command)
    }

    /// The folder whose `lib` holds the C library that the C compiler links with.
    fn system_root(&self) -> Option<PathBuf> {
        let said = self.command().arg("-print-file-name=libc.so.6").output().ok()?.stdout;
        let library = Path::new(OsStr::from_bytes(said.trim_ascii_end()));
        Some(library.parent()?.canonicalize().ok()?.parent()?.to_owned())
    }
}
