//! Makes a static library.
//!
//! It has one member, into which GNU ld joins the program, the part of the runtime that this needs, and the C code.
//! Every symbol but the public ones is then made local, so that several such libraries can go into one executable.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use object::read::elf::{FileHeader, Sym};
use object::{LittleEndian as LE, elf};

use crate::{Error, Exports, Libraries, compiler};

impl Libraries {
    /// Works in the folder `scratch`, and gives the path of the library there. `program` is what
    /// [`crate::Plan::object`] gave, and `inputs` are as for [`crate::Shell::link`].
    pub fn archive(
        &self,
        program: &[u8],
        exports: &Exports<'_>,
        inputs: &[PathBuf],
        scratch: &Path,
    ) -> Result<PathBuf, Error> {
        let name = exports.library.map_or("library", |library| &library.name);
        let [object, list, member, archive] =
            ["program.modc.o", "public", &format!("lib{name}.o"), "library.a"].map(|name| scratch.join(name));
        // Whoever links the library names the shared ones that it needs.
        let inputs = inputs.iter().filter(|input| input.extension().is_none_or(|it| it != "so"));
        let mut public: Vec<String> = exports.public().collect();
        public.extend(inputs.clone().filter_map(|input| public_symbols(&fs::read(input).ok()?)).flatten());
        for (path, bytes) in [(&object, program), (&list, (public.join("\n") + "\n").as_bytes())] {
            fs::write(path, bytes).map_err(|cause| Error::io(path, &cause))?;
        }
        // `-d` allocates the common symbols, since only one that is defined can be local.
        let mut join = self.binutil("ld.bfd")?;
        join.args(["-r", "-d", "--gc-sections", "--force-group-allocation", "-o"]).arg(&member).arg(&object);
        succeed(join.args(public.iter().map(|name| format!("--undefined={name}"))).args(inputs))?;
        succeed(self.binutil("objcopy")?.arg("--keep-global-symbols").arg(&list).arg(&member))?;
        succeed(self.binutil("ar")?.arg("rcsD").arg(&archive).arg(&member))?;
        Ok(archive)
    }

    /// One of the GNU binutils, for the C compiler's target.
    fn binutil(&self, name: &str) -> Result<Command, Error> {
        let ended = self.run(self.command().arg(format!("-print-prog-name={name}")))?;
        let found = Some(ended.stdout.trim_ascii()).filter(|found| ended.status.success() && !found.is_empty());
        Ok(Command::new(found.map_or_else(|| OsString::from(name), |found| OsStr::from_bytes(found).into())))
    }
}

fn succeed(command: &mut Command) -> Result<(), Error> {
    let name = command.get_program().display().to_string();
    let ended = command.output().map_err(|cause| {
        let help = "a static library is made with the GNU binutils: install them (`apt install binutils`)";
        Error::new(format!("`{name}` does not start: {cause}"), Some(help))
    })?;
    if ended.status.success() {
        return Ok(());
    }
    let said = compiler::listed(&String::from_utf8_lossy(&ended.stderr));
    Err(Error::new(format!("`{name}` failed with {}{said}", ended.status), None))
}

/// What a C object defines and a shared library would show. `None` for an archive, whose members only serve the others.
fn public_symbols(bytes: &[u8]) -> Option<Vec<String>> {
    let sections = elf::FileHeader64::<LE>::parse(bytes).ok()?.sections(LE, bytes).ok()?;
    let symbols = sections.symbols(LE, bytes, elf::SHT_SYMTAB).ok()?;
    let is_shown = |it: &&elf::Sym64<LE>| matches!(it.st_visibility(), elf::STV_DEFAULT | elf::STV_PROTECTED);
    let shown = symbols.iter().filter(|it| !it.is_local() && !it.is_undefined(LE)).filter(is_shown);
    let names = shown.filter_map(|it| str::from_utf8(symbols.symbol_name(LE, it).ok()?).ok());
    Some(names.filter(|name| !name.starts_with("modc_")).map(str::to_owned).collect())
}
