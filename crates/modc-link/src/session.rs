//! An executable that gets more objects while it runs, for `modc repl`.
//!
//! Every piece of every object is kept, in the order in which the objects came, and the shell has room to spare. So a
//! link with more objects leaves all code and data where it was, and the running program needs only what is new at the
//! ends of the areas, and the tables. No top-level value expires, since later code may name any.
//!
//! The shell has all of the runtime. A C function that it lacks is looked up in the running program, and reached
//! through a jump at the far end of the room for code.

use std::fs::File;
use std::io;
use std::mem::offset_of;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use modc_abi::layout::Directory;
use rayon::prelude::*;

use crate::area::{Area, ByArea, LOADED};
use crate::parts::{ADDRESS_OF, Contents, Outline, split};
use crate::shell::LoadedAddress;
use crate::{Error, Libraries, Needs, Plan, Shell};

/// What each gap has beyond the needs of the first objects. Half of the last is for static objects.
const ROOM: [u64; LOADED.len()] = [24 << 20, 12 << 20, 4 << 20];
const JUMP_BYTES: u64 = 16;
/// They let the program find the C functions that only later objects call.
const LINK_OPTIONS: [&str; 1] = ["-Wl,--export-dynamic,--no-as-needed"];

/// Bytes for the running program.
pub struct Patch {
    /// From its directory.
    pub distance: i32,
    pub bytes: Vec<u8>,
    /// Otherwise the program may write there.
    pub is_code: bool,
}

pub struct Session {
    objects: Vec<(Outline, Contents)>,
    shell: Shell,
    /// The shell's, and then the externals that have been found since.
    needs: Needs,
    /// The slots follow the static objects, so those have a fixed size.
    statics: u64,
    /// The bytes of each area that the program has.
    sizes: ByArea<u64>,
    /// Where the jumps start in the room for code.
    jumps: u64,
    /// Each later link is written here.
    draft: PathBuf,
}

impl Session {
    /// Links the first objects in the empty folder `scratch`, which has to stay, and gives the executable's path.
    /// `inputs` are as for [`Shell::link`].
    pub fn start(
        objects: &[&[u8]],
        inputs: &[PathBuf],
        libraries: &Libraries,
        scratch: &Path,
    ) -> Result<(Session, PathBuf), Error> {
        let objects = split_all(objects)?;
        let plan = plan(&objects)?;
        let (mut needs, sizes) = (plan.needs.clone(), plan.starts[objects.len()]);
        needs.gaps.iter_mut().zip(ROOM).for_each(|(gap, room)| *gap += room);
        needs.externals.extend(own_symbols(crate::runtime(libraries.platform)?));
        needs.externals.sort_unstable();
        needs.externals.dedup();
        let mut libraries = libraries.clone();
        libraries.link_options.splice(..0, LINK_OPTIONS.map(Into::into));
        let (shell, _) = Shell::link(&needs, inputs, &libraries, scratch)?;
        let statics = sizes[Area::Statics as usize].next_multiple_of(8) + ROOM[2] / 2;
        let (jumps, draft, output) = (needs.gaps[0], scratch.join("draft"), scratch.join("session"));
        let session = Session { objects, shell, needs, statics, sizes, jumps, draft };
        session.write(self::plan(&session.objects)?, &output).map_err(|cause| Error::io(&output, &cause))?;
        Ok((session, output))
    }

    /// Gives what the program needs to run more objects, of which the last has its new entry point. `find` gives the
    /// address there of a C symbol. After an error the session is as it was.
    pub fn add(&mut self, objects: &[&[u8]], find: &mut dyn FnMut(&[u8]) -> Option<u64>) -> Result<Vec<Patch>, Error> {
        let (count, externals, jumps) = (self.objects.len(), self.needs.externals.len(), self.jumps);
        self.objects.extend(split_all(objects)?);
        self.link(count, find).inspect_err(|_| {
            self.objects.truncate(count);
            self.needs.externals.truncate(externals);
            self.shell.externals.truncate(externals);
            self.jumps = jumps;
        })
    }

    fn link(&mut self, old: usize, find: &mut dyn FnMut(&[u8]) -> Option<u64>) -> Result<Vec<Patch>, Error> {
        let plan = plan(&self.objects)?;
        let (before, sizes, mut patches) = (self.sizes, plan.starts[self.objects.len()], Vec::new());
        let (directory, [code, constants, data]) = (self.shell.directory, self.shell.gaps);
        let distance = |gap: LoadedAddress, offset: u64| (gap.address + offset).wrapping_sub(directory.address) as i32;
        for name in &plan.needs.externals {
            if self.needs.externals.contains(name) {
                continue;
            }
            let plain = name.strip_prefix(&[ADDRESS_OF]).unwrap_or(name);
            let address = find(plain).ok_or_else(|| {
                let help = "start `modc repl` with the `-l` or the `--c-file` that has it; exports belong in its FILE";
                Error::new(format!("the session has no C symbol `{}`", String::from_utf8_lossy(plain)), Some(help))
            })?;
            self.jumps -= JUMP_BYTES;
            self.needs.externals.push(name.clone());
            self.shell.externals.push(code.address + self.jumps + if plain == name { 0 } else { 8 });
            let bytes = [plan.processor.far_jump, address.to_le_bytes()].concat();
            patches.push(Patch { distance: distance(code, self.jumps), bytes, is_code: true });
        }

        let size = |area: Area| sizes[area as usize];
        let tables: u64 = LOADED[1].1.iter().map(|&area| size(area).next_multiple_of(8)).sum();
        let has_moved = LASTING.iter().any(|&area| plan.starts[old][area as usize] != before[area as usize]);
        let rooms = [self.jumps, self.needs.gaps[1], self.statics, self.needs.gaps[2] - self.statics];
        let wanted = [size(Area::Code), tables, size(Area::Statics), size(Area::Slots)];
        if has_moved || wanted.into_iter().zip(rooms).any(|(wanted, room)| wanted > room) {
            let help = "give a large project to `modc repl` as its FILE";
            return Err(Error::new("the session has no room for more code".to_owned(), Some(help)));
        }

        let unwritten = |cause| Error::io(&self.draft, &cause);
        let file = self.write(plan, &self.draft).map_err(unwritten)?;
        let read = |gap: LoadedAddress, start: u64, end: u64, is_code| {
            let mut bytes = vec![0; (end - start) as usize];
            file.read_exact_at(&mut bytes, gap.offset + start).map_err(unwritten)?;
            Ok(Patch { distance: distance(gap, start), bytes, is_code })
        };
        let [old_code, old_constants, old_statics, old_slots] = LASTING.map(|area| before[area as usize]);
        let mut directory = read(directory, 0, size_of::<Directory>() as u64, true)?;
        // The program has set the earlier addresses already.
        let (extent, done) = (&mut directory.bytes[offset_of!(Directory, pointers)..], before[Area::Pointers as usize]);
        for (field, change) in extent.as_chunks_mut().0.iter_mut().zip([done as i32, -(done as i32)]) {
            *field = (i32::from_le_bytes(*field) + change).to_le_bytes();
        }
        patches.extend([
            read(code, old_code, size(Area::Code), true)?,
            read(constants, old_constants, tables, true)?,
            read(data, old_statics, size(Area::Statics), false)?,
            read(data, self.statics + old_slots, self.statics + size(Area::Slots), false)?,
            directory,
        ]);
        self.sizes = sizes;
        Ok(patches)
    }

    fn write(&self, mut plan: Plan<'_>, path: &Path) -> io::Result<File> {
        plan.starts[self.objects.len()][Area::Statics as usize] = self.statics;
        plan.needs = self.needs.clone();
        let file = File::options().read(true).write(true).create(true).truncate(true).mode(0o700).open(path)?;
        // A debugger would know only the first executable, so there is no DWARF.
        let units: Vec<_> = self.objects.iter().map(|_| Default::default()).collect();
        plan.write(&self.shell, |index| Ok(plan.share(index, &self.objects[index].1)), &units, &file)?;
        Ok(file)
    }
}

/// The areas to which code and values point. All but the last are the first of their gaps.
const LASTING: [Area; 4] = [Area::Code, Area::Constants, Area::Statics, Area::Slots];

fn plan(objects: &[(Outline, Contents)]) -> Result<Plan<'_>, Error> {
    let mut plan = Plan::keeping(&objects.iter().map(|(outline, _)| outline).collect::<Vec<_>>(), true)?;
    plan.deadlines.clear();
    plan.starts[objects.len()][Area::Deadlines as usize] = 0;
    Ok(plan)
}

fn split_all(objects: &[&[u8]]) -> Result<Vec<(Outline, Contents)>, Error> {
    let parts: Option<_> = objects.par_iter().map(|object| split(object)).collect();
    parts.ok_or_else(|| Error::new("an object is not one of modc's".to_owned(), None))
}

/// What the runtime offers to compiled code. The index of an archive is its first member: after the header, a count, an
/// offset for each symbol, and their names.
fn own_symbols(archive: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    const HEADERS: usize = 8 + 60;
    let (count, rest) = archive[HEADERS..].split_first_chunk().expect("the runtime's archive has an index");
    let count = u32::from_be_bytes(*count) as usize;
    let names = rest[4 * count..].split(|&byte| byte == 0).take(count);
    names.filter(|name| name.starts_with(b"modc_")).map(<[u8]>::to_vec)
}
