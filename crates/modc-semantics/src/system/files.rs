//! C's functions on files and directories.

use std::collections::BTreeMap;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};

use rustix::fs::{Access, AtFlags, CWD, Dir, Mode, OFlags, Timespec, Timestamps};
use rustix::io::Errno;

use super::call::{Call, constant, get, place, set};
use super::memory::Memory;
use crate::Host;

#[derive(Default)]
pub(super) struct Files {
    /// By their descriptors. The first three belong to the [`Host`].
    open: BTreeMap<i64, File>,
    /// By the address of the `struct dirent` that each fills.
    directories: BTreeMap<i64, Dir>,
}

impl Files {
    fn add(&mut self, file: impl Into<OwnedFd>) -> i64 {
        let descriptor = (3..).find(|descriptor| !self.open.contains_key(descriptor)).expect("a descriptor is free");
        self.open.insert(descriptor, file.into().into());
        descriptor
    }

    /// A copy of the descriptor, which shares its position.
    fn get(&self, descriptor: i64) -> io::Result<File> {
        let copy = match descriptor {
            0 => io::stdin().as_fd().try_clone_to_owned(),
            1 => io::stdout().as_fd().try_clone_to_owned(),
            2 => io::stderr().as_fd().try_clone_to_owned(),
            other => self.open.get(&other).ok_or(Errno::BADF)?.as_fd().try_clone_to_owned(),
        };
        copy.map(File::from)
    }

    pub fn call(&mut self, call: &Call<'_>, memory: &mut Memory, host: &mut Host<'_>) -> io::Result<i64> {
        let (int, path, done) = (|index| call.int(index), |index| call.path(index), |()| 0);
        match call.function.name() {
            "read" => call.buffer(1, |buffer| {
                let room = &mut buffer[..int(2) as usize];
                Ok(if int(0) == 0 { host.stdin.read(room) } else { self.get(int(0))?.read(room) }? as i64)
            }),
            "write" => call.buffer(1, |buffer| {
                let contents = &buffer[..int(2) as usize];
                let written = match int(0) {
                    1 => host.stdout.write_all(contents),
                    2 => host.stderr.write_all(contents),
                    other => self.get(other)?.write_all(contents),
                };
                written.map(|()| int(2))
            }),
            "modc_c_open" => {
                let (flags, mode) = (OFlags::from_bits_retain(int(1) as _), Mode::from_bits_retain(int(2) as _));
                Ok(self.add(rustix::fs::open(path(0), flags, mode)?))
            }
            "close" if self.open.remove(&int(0)).is_some() || (0..3).contains(&int(0)) => Ok(0),
            "close" => Err(Errno::BADF.into()),
            "stat" => Ok(describe(call, &fs::metadata(path(0))?)),
            "lstat" => Ok(describe(call, &fs::symlink_metadata(path(0))?)),
            "fstat" => Ok(describe(call, &self.get(int(0))?.metadata()?)),
            // The host reads ahead of the program, so its position says nothing.
            "lseek" if int(0) == 0 => Err(Errno::SPIPE.into()),
            "lseek" => Ok(self.get(int(0))?.seek(position(int(1), int(2)))? as i64),
            // Every descriptor is taken to be ready for what is asked of it.
            "poll" => call.buffer(0, |entries| {
                for entry in entries.chunks_exact_mut(place("struct pollfd").len()) {
                    set(entry, "struct pollfd.revents", get(entry, "struct pollfd.events"));
                }
                Ok(int(1))
            }),
            "isatty" => Ok(self.get(int(0)).is_ok_and(|file| file.is_terminal()).into()),
            "ttyname" => Ok(memory.keep(rustix::termios::ttyname(self.get(int(0))?, Vec::new())?.as_bytes())),
            "access" => Ok(rustix::fs::access(path(0), Access::from_bits_retain(int(1) as _)).map(done)?),
            "pipe" => {
                let (reader, writer) = io::pipe()?;
                let ends = [self.add(reader), self.add(writer)];
                call.buffer(0, |array| {
                    array.chunks_exact_mut(place("int").len()).zip(ends).for_each(|(slot, end)| set(slot, "int", end));
                });
                Ok(0)
            }
            "dup" => Ok(self.add(self.get(int(0))?)),
            "fsync" => self.get(int(0))?.sync_all().map(done),
            "ftruncate" => self.get(int(0))?.set_len(int(1) as u64).map(done),
            // A buffer has no address here, and the result is only compared with null.
            "getcwd" => Ok(call.fill(0, &[std::env::current_dir()?.as_os_str().as_bytes(), b"\0"].concat())),
            "chdir" => std::env::set_current_dir(path(0)).map(done),
            "rename" => fs::rename(path(0), path(1)).map(done),
            "mkdir" => fs::DirBuilder::new().mode(int(1) as u32).create(path(0)).map(done),
            "rmdir" => fs::remove_dir(path(0)).map(done),
            "link" => fs::hard_link(path(0), path(1)).map(done),
            "unlink" => fs::remove_file(path(0)).map(done),
            "symlink" => std::os::unix::fs::symlink(path(0), path(1)).map(done),
            "readlink" => Ok(call.fill(1, fs::read_link(path(0))?.as_os_str().as_bytes())),
            "chmod" => fs::set_permissions(path(0), fs::Permissions::from_mode(int(1) as u32)).map(done),
            "utimensat" => {
                Ok(rustix::fs::utimensat(CWD, path(1), &call.buffer(2, |it| stamps(it)), AtFlags::empty()).map(done)?)
            }
            _ => self.on_directory(call, memory),
        }
    }

    fn on_directory(&mut self, call: &Call<'_>, memory: &mut Memory) -> io::Result<i64> {
        match call.function.name() {
            "opendir" => {
                let file = rustix::fs::open(call.path(0), OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty())?;
                let (directory, address) = (Dir::new(file)?, memory.allocate(vec![0; place("struct dirent").len()]));
                self.directories.insert(address, directory);
                Ok(address)
            }
            "readdir" => {
                let Some(entry) = self.directory(call)?.read().transpose()? else { return Ok(0) };
                let (room, name) = (place("struct dirent.d_name"), entry.file_name().to_bytes_with_nul());
                let room = memory.from(call.int(0))[room].get_mut(..name.len()).ok_or(Errno::NAMETOOLONG)?;
                room.copy_from_slice(name);
                Ok(call.int(0))
            }
            "rewinddir" => self.directory(call).map(Dir::rewind).map(|()| 0),
            "closedir" => {
                self.directories.remove(&call.int(0)).ok_or(Errno::BADF)?;
                memory.free(call.int(0));
                Ok(0)
            }
            _ => Err(Errno::NOSYS.into()),
        }
    }

    fn directory(&mut self, call: &Call<'_>) -> io::Result<&mut Dir> {
        Ok(self.directories.get_mut(&call.int(0)).ok_or(Errno::BADF)?)
    }
}

fn position(offset: i64, origin: i64) -> SeekFrom {
    match origin {
        _ if origin == constant("SEEK_CUR") => SeekFrom::Current(offset),
        _ if origin == constant("SEEK_END") => SeekFrom::End(offset),
        _ => SeekFrom::Start(offset as u64),
    }
}

/// From two of `struct timespec`.
fn stamps(times: &[u8]) -> Timestamps {
    let [last_access, last_modification] = [0, place("struct timespec").len()].map(|start| {
        let [tv_sec, tv_nsec] =
            ["struct timespec.tv_sec", "struct timespec.tv_nsec"].map(|it| get(&times[start..], it));
        Timespec { tv_sec, tv_nsec }
    });
    Timestamps { last_access, last_modification }
}

/// Fills the `struct stat` that is a call's second argument.
fn describe(call: &Call<'_>, it: &Metadata) -> i64 {
    let members = [
        ("st_dev", it.dev() as i64),
        ("st_ino", it.ino() as i64),
        ("st_nlink", it.nlink() as i64),
        ("st_mode", it.mode().into()),
        ("st_uid", it.uid().into()),
        ("st_gid", it.gid().into()),
        ("st_size", it.size() as i64),
        ("st_atim.tv_sec", it.atime()),
        ("st_atim.tv_nsec", it.atime_nsec()),
        ("st_mtim.tv_sec", it.mtime()),
        ("st_mtim.tv_nsec", it.mtime_nsec()),
        ("st_ctim.tv_sec", it.ctime()),
        ("st_ctim.tv_nsec", it.ctime_nsec()),
    ];
    call.fill_struct(1, "struct stat", &members)
}
